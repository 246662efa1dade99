//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// Each loop takes four zones at a time, in the order 0, 2, 1, 3, and does the arithmetic of its Go twin in zone.go.

// Y2 = need and Y3 = hold, without its padding. Y0 = 0, and Y4 marks the units that run.
#define LOAD \
	VMOVUPD (SI), Y0; \
	VMOVUPD 32(SI), Y1; \
	VUNPCKLPD Y1, Y0, Y2; \
	VUNPCKHPD Y1, Y0, Y3; \
	VPXOR Y0, Y0, Y0; \
	VPBLENDD $0xAA, Y0, Y3, Y3; \
	VPCMPGTQ Y0, Y3, Y4

#define LESS $0x11
#define AT_MOST $0x12
#define AT_LEAST $0x1D
#define MORE $0x1E

// A 32-bit number in the low bits of 2^20 adds that many 2^-32 to it.
DATA constants<>+0(SB)/8, $1048576.0
DATA constants<>+8(SB)/8, $1.0
DATA constants<>+16(SB)/8, $1
GLOBL constants<>(SB), RODATA|NOPTR, $24

TEXT ·lookAVX2(SB), NOSPLIT, $0-40
	MOVQ zones+0(FP), SI
	MOVQ count+8(FP), CX
	MOVQ bits+16(FP), DX
	MOVQ rule+24(FP), AX
	VBROADCASTSD lookRule_pull(AX), Y8
	VBROADCASTSD lookRule_pull+8(AX), Y9
	VBROADCASTSD lookRule_keep(AX), Y10
	VBROADCASTSD lookRule_rest(AX), Y11
	VBROADCASTSD lookRule_lean(AX), Y12
	VBROADCASTSD lookRule_base+8(AX), Y13
	VBROADCASTSD lookRule_slope(AX), Y14
	XORQ R8, R8

loop:
	LOAD
	VBLENDVPD Y4, Y9, Y8, Y1
	VMULPD Y10, Y2, Y2
	VADDPD Y1, Y2, Y2

	// Y5 marks the units that would switch on the price.
	VPMOVZXDQ (DX), Y5
	VPERMQ $0xD8, Y5, Y5
	VBROADCASTSD constants<>+0(SB), Y1
	VORPD Y1, Y5, Y5
	VSUBPD Y1, Y5, Y5
	VMULPD Y12, Y2, Y6
	VADDPD Y11, Y6, Y6
	VMULPD Y6, Y5, Y5
	VMULPD Y14, Y2, Y6
	VMULPD Y13, Y2, Y7
	VSUBPD Y7, Y13, Y7
	VBLENDVPD Y4, Y7, Y6, Y6
	VCMPPD LESS, Y6, Y5, Y5

	// The band's edges overrule it.
	VBROADCASTSD constants<>+8(SB), Y1
	VCMPPD AT_LEAST, Y1, Y2, Y6
	VCMPPD AT_MOST, Y0, Y2, Y7
	VORPD Y6, Y7, Y7
	VXORPD Y4, Y6, Y6
	VBLENDVPD Y7, Y6, Y5, Y5

	// So does a lock. A mark is −1.
	VPBROADCASTQ constants<>+16(SB), Y1
	VPCMPGTQ Y1, Y3, Y6
	VPANDN Y5, Y6, Y5
	VPADDQ Y6, Y3, Y3
	VPBROADCASTQ lookRule_minRunLooks(AX), Y7
	VPOR Y4, Y7, Y7
	VPAND Y5, Y7, Y7
	VPADDQ Y7, Y3, Y3
	VMOVMSKPD Y5, BX
	POPCNTL BX, BX
	ADDQ BX, R8

	VUNPCKLPD Y3, Y2, Y0
	VUNPCKHPD Y3, Y2, Y1
	VMOVUPD Y0, (SI)
	VMOVUPD Y1, 32(SI)
	ADDQ $64, SI
	ADDQ $16, DX
	SUBQ $4, CX
	JNZ loop
	MOVQ R8, switched+32(FP)
	VZEROUPPER
	RET

// Y is added up into the low lane of X.
#define TOTAL(ADD, Y, X) \
	VEXTRACTF128 $1, Y, X0; \
	ADD X0, X, X; \
	VUNPCKHPD X, X, X0; \
	ADD X0, X, X

TEXT ·tallyAVX2(SB), NOSPLIT, $0-40
	MOVQ zones+0(FP), SI
	MOVQ count+8(FP), CX
	MOVQ table+16(FP), DX
	VBROADCASTSD cells+24(FP), Y12
	MOVQ sums+32(FP), DI
	VBROADCASTSD constants<>+8(SB), Y13
	VPXOR Y8, Y8, Y8
	VPXOR Y9, Y9, Y9
	VPXOR Y10, Y10, Y10
	VPXOR Y11, Y11, Y11

loop:
	LOAD
	VPSUBQ Y4, Y8, Y8
	VCMPPD LESS, Y0, Y2, Y5
	VCMPPD MORE, Y13, Y2, Y6
	VORPD Y5, Y6, Y5
	VPSUBQ Y5, Y9, Y9
	VADDPD Y2, Y10, Y10

	// X5 has the cells, and Y2 the distances into them.
	VMULPD Y12, Y2, Y2
	VMAXPD Y0, Y2, Y2
	VMINPD Y12, Y2, Y5
	VCVTTPD2DQY Y5, X5
	VCVTDQ2PD X5, Y6
	VSUBPD Y6, Y2, Y2

	// Each load is of a cell's two ends.
	VMOVD X5, AX
	VPEXTRD $1, X5, BX
	VPEXTRD $2, X5, R8
	VPEXTRD $3, X5, R9
	VMOVUPD (DX)(AX*8), X0
	VMOVUPD (DX)(BX*8), X1
	VINSERTF128 $1, (DX)(R8*8), Y0, Y0
	VINSERTF128 $1, (DX)(R9*8), Y1, Y1
	VUNPCKLPD Y1, Y0, Y5
	VUNPCKHPD Y1, Y0, Y6
	VSUBPD Y5, Y6, Y6
	VMULPD Y2, Y6, Y6
	VADDPD Y5, Y6, Y6
	VADDPD Y6, Y11, Y11
	ADDQ $64, SI
	SUBQ $4, CX
	JNZ loop

	TOTAL(VPADDQ, Y8, X8)
	TOTAL(VPADDQ, Y9, X9)
	TOTAL(VADDPD, Y10, X10)
	TOTAL(VADDPD, Y11, X11)
	VMOVQ X8, tally_running(DI)
	VMOVQ X9, tally_outside(DI)
	VMOVQ X10, tally_need(DI)
	VMOVQ X11, tally_discomfortUSDPerH(DI)
	VZEROUPPER
	RET
