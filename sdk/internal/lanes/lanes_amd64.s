//go:build !purego

#include "textflag.h"

// Each loop is written once, over four vector registers of SIZE bytes, and
// assembled for AVX-512 and for AVX2. BX is the stride in bytes and CX counts terms.

// DI = dst, SI = src, DX = weights.
#define COMBINE \
	VBROADCASTSD (DX), FACTOR; \
	VMULPD (0*SIZE)(SI), FACTOR, SUM0; \
	VMULPD (1*SIZE)(SI), FACTOR, SUM1; \
	VMULPD (2*SIZE)(SI), FACTOR, SUM2; \
	VMULPD (3*SIZE)(SI), FACTOR, SUM3; \
	JMP next; \
loop: \
	VBROADCASTSD (DX), FACTOR; \
	VFMADD231PD (0*SIZE)(SI), FACTOR, SUM0; \
	VFMADD231PD (1*SIZE)(SI), FACTOR, SUM1; \
	VFMADD231PD (2*SIZE)(SI), FACTOR, SUM2; \
	VFMADD231PD (3*SIZE)(SI), FACTOR, SUM3; \
next: \
	ADDQ BX, SI; \
	ADDQ $8, DX; \
	DECQ CX; \
	JNZ loop; \
	VMOVUPD SUM0, (0*SIZE)(DI); \
	VMOVUPD SUM1, (1*SIZE)(DI); \
	VMOVUPD SUM2, (2*SIZE)(DI); \
	VMOVUPD SUM3, (3*SIZE)(DI); \
	VZEROUPPER

// DI = dst, SI = src, DX = diagonals of 256 bytes.
#define SLIDE \
	VMOVUPD (0*SIZE)(DX), TMP0; \
	VMOVUPD (1*SIZE)(DX), TMP1; \
	VMOVUPD (2*SIZE)(DX), TMP2; \
	VMOVUPD (3*SIZE)(DX), TMP3; \
	VMULPD (0*SIZE)(SI), TMP0, SUM0; \
	VMULPD (1*SIZE)(SI), TMP1, SUM1; \
	VMULPD (2*SIZE)(SI), TMP2, SUM2; \
	VMULPD (3*SIZE)(SI), TMP3, SUM3; \
	JMP next; \
loop: \
	VMOVUPD (0*SIZE)(DX), TMP0; \
	VMOVUPD (1*SIZE)(DX), TMP1; \
	VMOVUPD (2*SIZE)(DX), TMP2; \
	VMOVUPD (3*SIZE)(DX), TMP3; \
	VFMADD231PD (0*SIZE)(SI), TMP0, SUM0; \
	VFMADD231PD (1*SIZE)(SI), TMP1, SUM1; \
	VFMADD231PD (2*SIZE)(SI), TMP2, SUM2; \
	VFMADD231PD (3*SIZE)(SI), TMP3, SUM3; \
next: \
	ADDQ $8, SI; \
	ADDQ $256, DX; \
	DECQ CX; \
	JNZ loop; \
	VMOVUPD SUM0, (0*SIZE)(DI); \
	VMOVUPD SUM1, (1*SIZE)(DI); \
	VMOVUPD SUM2, (2*SIZE)(DI); \
	VMOVUPD SUM3, (3*SIZE)(DI); \
	VZEROUPPER

// Horner's rule from the last term. DI = dst, R8 = base, R9 = scale, R10 = rate, SI = src, DX = reciprocals.
#define GATHER \
	DECQ CX; \
	MOVQ CX, AX; \
	IMULQ BX, AX; \
	ADDQ AX, SI; \
	VMOVUPD (0*SIZE)(SI), SUM0; \
	VMOVUPD (1*SIZE)(SI), SUM1; \
	VMOVUPD (2*SIZE)(SI), SUM2; \
	VMOVUPD (3*SIZE)(SI), SUM3; \
	VMOVUPD (0*SIZE)(R10), RATE0; \
	VMOVUPD (1*SIZE)(R10), RATE1; \
	VMOVUPD (2*SIZE)(R10), RATE2; \
	VMOVUPD (3*SIZE)(R10), RATE3; \
	TESTQ CX, CX; \
	JZ done; \
loop: \
	SUBQ BX, SI; \
	VBROADCASTSD (DX)(CX*8), FACTOR; \
	VMULPD RATE0, FACTOR, TMP0; \
	VMULPD RATE1, FACTOR, TMP1; \
	VMULPD RATE2, FACTOR, TMP2; \
	VMULPD RATE3, FACTOR, TMP3; \
	VFMADD213PD (0*SIZE)(SI), TMP0, SUM0; \
	VFMADD213PD (1*SIZE)(SI), TMP1, SUM1; \
	VFMADD213PD (2*SIZE)(SI), TMP2, SUM2; \
	VFMADD213PD (3*SIZE)(SI), TMP3, SUM3; \
	DECQ CX; \
	JNZ loop; \
done: \
	VMOVUPD (0*SIZE)(R9), TMP0; \
	VMOVUPD (1*SIZE)(R9), TMP1; \
	VMOVUPD (2*SIZE)(R9), TMP2; \
	VMOVUPD (3*SIZE)(R9), TMP3; \
	VFMADD213PD (0*SIZE)(R8), TMP0, SUM0; \
	VFMADD213PD (1*SIZE)(R8), TMP1, SUM1; \
	VFMADD213PD (2*SIZE)(R8), TMP2, SUM2; \
	VFMADD213PD (3*SIZE)(R8), TMP3, SUM3; \
	VMOVUPD SUM0, (0*SIZE)(DI); \
	VMOVUPD SUM1, (1*SIZE)(DI); \
	VMOVUPD SUM2, (2*SIZE)(DI); \
	VMOVUPD SUM3, (3*SIZE)(DI); \
	VZEROUPPER

// R8 = mass, R9 = scale, R10 = rate, DI = dst, DX = reciprocals.
#define SCATTER \
	VMOVUPD (0*SIZE)(R8), SUM0; \
	VMOVUPD (1*SIZE)(R8), SUM1; \
	VMOVUPD (2*SIZE)(R8), SUM2; \
	VMOVUPD (3*SIZE)(R8), SUM3; \
	VMULPD (0*SIZE)(R9), SUM0, SUM0; \
	VMULPD (1*SIZE)(R9), SUM1, SUM1; \
	VMULPD (2*SIZE)(R9), SUM2, SUM2; \
	VMULPD (3*SIZE)(R9), SUM3, SUM3; \
	VMOVUPD (0*SIZE)(R10), RATE0; \
	VMOVUPD (1*SIZE)(R10), RATE1; \
	VMOVUPD (2*SIZE)(R10), RATE2; \
	VMOVUPD (3*SIZE)(R10), RATE3; \
loop: \
	VADDPD (0*SIZE)(DI), SUM0, TMP0; \
	VADDPD (1*SIZE)(DI), SUM1, TMP1; \
	VADDPD (2*SIZE)(DI), SUM2, TMP2; \
	VADDPD (3*SIZE)(DI), SUM3, TMP3; \
	VMOVUPD TMP0, (0*SIZE)(DI); \
	VMOVUPD TMP1, (1*SIZE)(DI); \
	VMOVUPD TMP2, (2*SIZE)(DI); \
	VMOVUPD TMP3, (3*SIZE)(DI); \
	ADDQ $8, DX; \
	VBROADCASTSD (DX), FACTOR; \
	VMULPD RATE0, FACTOR, TMP0; \
	VMULPD RATE1, FACTOR, TMP1; \
	VMULPD RATE2, FACTOR, TMP2; \
	VMULPD RATE3, FACTOR, TMP3; \
	VMULPD TMP0, SUM0, SUM0; \
	VMULPD TMP1, SUM1, SUM1; \
	VMULPD TMP2, SUM2, SUM2; \
	VMULPD TMP3, SUM3, SUM3; \
	ADDQ BX, DI; \
	DECQ CX; \
	JNZ loop; \
	VZEROUPPER

#define SIZE 64
#define SUM0 Z0
#define SUM1 Z1
#define SUM2 Z2
#define SUM3 Z3
#define RATE0 Z4
#define RATE1 Z5
#define RATE2 Z6
#define RATE3 Z7
#define TMP0 Z8
#define TMP1 Z9
#define TMP2 Z10
#define TMP3 Z11
#define FACTOR Z12

TEXT ·combineAVX512(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ stride+16(FP), BX
	MOVQ weights+24(FP), DX
	MOVQ terms+32(FP), CX
	SHLQ $3, BX
	COMBINE
	RET

TEXT ·slideAVX512(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ diagonals+16(FP), DX
	MOVQ terms+24(FP), CX
	SLIDE
	RET

TEXT ·gatherAVX512(SB), NOSPLIT, $0-64
	MOVQ dst+0(FP), DI
	MOVQ base+8(FP), R8
	MOVQ scale+16(FP), R9
	MOVQ rate+24(FP), R10
	MOVQ src+32(FP), SI
	MOVQ stride+40(FP), BX
	MOVQ reciprocals+48(FP), DX
	MOVQ terms+56(FP), CX
	SHLQ $3, BX
	GATHER
	RET

TEXT ·scatterAVX512(SB), NOSPLIT, $0-56
	MOVQ mass+0(FP), R8
	MOVQ scale+8(FP), R9
	MOVQ rate+16(FP), R10
	MOVQ dst+24(FP), DI
	MOVQ stride+32(FP), BX
	MOVQ reciprocals+40(FP), DX
	MOVQ terms+48(FP), CX
	SHLQ $3, BX
	SCATTER
	RET

#undef SIZE
#undef SUM0
#undef SUM1
#undef SUM2
#undef SUM3
#undef RATE0
#undef RATE1
#undef RATE2
#undef RATE3
#undef TMP0
#undef TMP1
#undef TMP2
#undef TMP3
#undef FACTOR

#define SIZE 32
#define SUM0 Y0
#define SUM1 Y1
#define SUM2 Y2
#define SUM3 Y3
#define RATE0 Y4
#define RATE1 Y5
#define RATE2 Y6
#define RATE3 Y7
#define TMP0 Y8
#define TMP1 Y9
#define TMP2 Y10
#define TMP3 Y11
#define FACTOR Y12

TEXT ·combineAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ stride+16(FP), BX
	MOVQ weights+24(FP), DX
	MOVQ terms+32(FP), CX
	SHLQ $3, BX
	COMBINE
	RET

TEXT ·slideAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ diagonals+16(FP), DX
	MOVQ terms+24(FP), CX
	SLIDE
	RET

TEXT ·gatherAVX2(SB), NOSPLIT, $0-64
	MOVQ dst+0(FP), DI
	MOVQ base+8(FP), R8
	MOVQ scale+16(FP), R9
	MOVQ rate+24(FP), R10
	MOVQ src+32(FP), SI
	MOVQ stride+40(FP), BX
	MOVQ reciprocals+48(FP), DX
	MOVQ terms+56(FP), CX
	SHLQ $3, BX
	GATHER
	RET

TEXT ·scatterAVX2(SB), NOSPLIT, $0-56
	MOVQ mass+0(FP), R8
	MOVQ scale+8(FP), R9
	MOVQ rate+16(FP), R10
	MOVQ dst+24(FP), DI
	MOVQ stride+32(FP), BX
	MOVQ reciprocals+40(FP), DX
	MOVQ terms+48(FP), CX
	SHLQ $3, BX
	SCATTER
	RET
