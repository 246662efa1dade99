package sdk

import (
	"context"
	"fmt"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// server answers the host's calls. The host knows each object by a number.
type server struct {
	pb.UnimplementedPluginServer
	components []Component
	objects    sync.Map
	lastID     atomic.Uint64
}

func (s *server) keep(object any) uint64 {
	id := s.lastID.Add(1)
	s.objects.Store(id, object)
	return id
}

func lookUp[T any](s *server, id uint64) (T, error) {
	stored, _ := s.objects.Load(id)
	object, ok := stored.(T)
	if !ok {
		return object, fmt.Errorf("object %d is nil, released or of another kind", id)
	}
	return object, nil
}

func (s *server) Describe(context.Context, *pb.Empty) (*pb.Description, error) {
	description := &pb.Description{Components: wire.Map(s.components, func(c Component) *pb.Component {
		return &pb.Component{
			Kind: string(c.Kind()), Name: c.Name, Version: c.Version, Summary: c.Summary,
			Settings: wire.Map(c.Settings, encodeSetting), Steering: encodeSteering(c),
		}
	})}
	// The host cannot see through a wrapper script or "go run".
	if executable, err := os.Executable(); err == nil {
		description.CodeFiles = [][]byte{[]byte(executable)}
	}
	return description, nil
}

func encodeSetting(s Setting) *pb.Setting {
	encoded := &pb.Setting{
		Name: s.Name, Type: string(s.Type), Unit: s.Unit, Help: s.Help, Optional: s.Optional,
		Min: s.Min, Max: s.Max, AboveMin: s.AboveMin, Choices: s.Choices, Columns: s.Columns,
		Slip: s.Slip, LikelyMin: s.LikelyMin, LikelyMax: s.LikelyMax,
	}
	if value, err := s.convert(s.Default); err == nil {
		encoded.Default = wire.EncodeValue(value)
	}
	if value, err := s.convert(s.Example); err == nil {
		encoded.Example = wire.EncodeValue(value)
	}
	return encoded
}

func (s *server) New(ctx context.Context, request *pb.NewRequest) (*pb.NewReply, error) {
	component, config := s.components[request.Component], decodeConfig(request)
	var (
		object any
		reply  pb.NewReply
		err    error
	)
	switch component.Kind() {
	case KindSignal:
		object, err = component.NewSignal(ctx, config)
	case KindAppliance:
		object, reply.Equipment, err = newClass(ctx, component, config, request.Dispatched)
	case KindSolver:
		object, err = component.NewSolver(ctx, config)
	case KindUtility:
		var distribution Distribution
		if distribution, err = component.NewUtility(ctx, config); err == nil {
			object, reply.MaxUsdPerMwh = distribution, distribution.MaxUSDPerMWh()
		}
	}
	if err != nil {
		return nil, err
	}
	reply.Id = s.keep(object)
	return &reply, nil
}

func decodeConfig(request *pb.NewRequest) Config {
	config := Config{Settings: Settings{}, StepSeconds: request.StepSeconds, Utility: decodeCurve(request.Utility)}
	for name, value := range request.Settings {
		config.Settings[name] = wire.DecodeValue(value)
	}
	config.History = wire.Map(request.History, func(s *pb.Segment) Segment {
		return Segment{Start: time.Unix(s.StartUnixSeconds, int64(s.StartNanos)).UTC(), Values: s.Values}
	})
	return config
}

func decodeCurve(c *pb.Curve) Curve {
	return Curve{MaxUSDPerMWh: c.GetMaxUsdPerMwh(), Shares: c.GetShares(), ValuesUSDPerMWh: c.GetValuesUsdPerMwh()}
}

func (s *server) Release(_ context.Context, handle *pb.Handle) (*pb.Empty, error) {
	object, _ := s.objects.LoadAndDelete(handle.Id)
	if served, ok := object.(*servedFleet); ok {
		served.Lock()
		defer served.Unlock()
		return &pb.Empty{}, served.fleet.Close()
	}
	return &pb.Empty{}, nil
}
