package wire

import "github.com/regbid/regbid/sdk/internal/pb"

// Map converts each item of a list. An empty list becomes nil.
func Map[From, To any](list []From, convert func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

func integers[To, From int | int64](list []From) []To {
	if len(list) == 0 {
		return nil
	}
	converted := make([]To, len(list))
	for i, item := range list {
		converted[i] = To(item)
	}
	return converted
}

// EncodeIndices is the inverse of [DecodeIndices].
func EncodeIndices(paths [][]int) []*pb.Indices {
	return Map(paths, func(path []int) *pb.Indices { return &pb.Indices{Values: integers[int64](path)} })
}

// DecodeIndices returns paths of states.
func DecodeIndices(paths []*pb.Indices) [][]int {
	return Map(paths, func(path *pb.Indices) []int { return integers[int](path.GetValues()) })
}

// EncodeTable is the inverse of [DecodeTable].
func EncodeTable(rows [][]float64) *pb.Table {
	return &pb.Table{Rows: Map(rows, func(row []float64) *pb.Numbers { return &pb.Numbers{Values: row} })}
}

// DecodeTable returns rows of numbers.
func DecodeTable(table *pb.Table) [][]float64 { return Map(table.GetRows(), (*pb.Numbers).GetValues) }

// EncodeValue takes a setting's value as sdk.Resolve returns it.
func EncodeValue(value any) *pb.Value {
	switch v := value.(type) {
	case float64:
		return &pb.Value{Value: &pb.Value_Number{Number: v}}
	case int:
		return EncodeValue(int64(v))
	case int64:
		return &pb.Value{Value: &pb.Value_Integer{Integer: v}}
	case bool:
		return &pb.Value{Value: &pb.Value_Boolean{Boolean: v}}
	case string:
		return &pb.Value{Value: &pb.Value_Text{Text: v}}
	case [][]float64:
		return &pb.Value{Value: &pb.Value_Table{Table: EncodeTable(v)}}
	}
	return nil
}

// DecodeValue returns a setting's value, or nil if it has none.
func DecodeValue(value *pb.Value) any {
	switch v := value.GetValue().(type) {
	case *pb.Value_Number:
		return v.Number
	case *pb.Value_Integer:
		return v.Integer
	case *pb.Value_Boolean:
		return v.Boolean
	case *pb.Value_Text:
		return v.Text
	case *pb.Value_Table:
		return DecodeTable(v.Table)
	}
	return nil
}
