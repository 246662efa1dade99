package client

import (
	"context"
	"errors"
	"fmt"

	"github.com/regbid/regbid/sdk"
	"github.com/regbid/regbid/sdk/internal/pb"
	"github.com/regbid/regbid/sdk/internal/wire"
)

// adopt checks the program's description and makes its components.
func (p *Program) adopt(description *pb.Description) error {
	if len(description.Components) == 0 {
		return errors.New("it offers nothing; pass its serve function at least one component")
	}
	seen := map[[2]string]bool{}
	for index, described := range description.Components {
		component, err := p.component(uint32(index), described)
		if err != nil {
			return fmt.Errorf("its component %q: %w", described.Name, err)
		}
		key := [2]string{described.Kind, described.Name}
		if seen[key] {
			return fmt.Errorf("it offers two %s components named %q; rename one", described.Kind, described.Name)
		}
		seen[key] = true
		p.components = append(p.components, component)
	}
	p.codeFiles = wire.Map(description.CodeFiles, func(path []byte) string { return string(path) })
	return nil
}

func (p *Program) component(index uint32, described *pb.Component) (sdk.Component, error) {
	c := sdk.Component{
		Name: described.Name, Version: described.Version, Summary: described.Summary,
		Settings: wire.Map(described.Settings, decodeSetting),
	}
	switch sdk.Kind(described.Kind) {
	case sdk.KindSignal:
		c.NewSignal = maker(p, index, func(o *object, _ *pb.NewReply) sdk.SignalModel { return signalModel{o} })
	case sdk.KindUtility:
		c.NewUtility = maker(p, index, func(o *object, r *pb.NewReply) sdk.Distribution { return distribution{o, r.MaxUsdPerMwh} })
	case sdk.KindAppliance:
		if described.Steering == pb.Steering_STEERING_PRICE || described.Steering == pb.Steering_STEERING_EITHER {
			c.NewAppliance = maker(p, index, func(o *object, _ *pb.NewReply) sdk.Appliance { return appliance{o} })
		}
		if described.Steering == pb.Steering_STEERING_DISPATCH || described.Steering == pb.Steering_STEERING_EITHER {
			c.NewDispatched = dispatchedMaker(p, index)
		}
		if c.Kind() == "" {
			return c, errors.New("it is steered in a way that this regbid does not know; use a later regbid")
		}
	case sdk.KindSolver:
		c.NewSolver = maker(p, index, func(o *object, _ *pb.NewReply) sdk.Solver { return solver{o} })
	default:
		return c, fmt.Errorf("the kind %q is none of signal, utility, appliance and solver", described.Kind)
	}
	return c, c.Validate()
}

// maker returns a component's New function.
func maker[T any](p *Program, index uint32, proxy func(*object, *pb.NewReply) T) func(context.Context, sdk.Config) (T, error) {
	return func(ctx context.Context, config sdk.Config) (made T, err error) {
		reply, err := call(ctx, &object{Program: p, of: index}, "New", p.service.New, encodeConfig(index, config))
		if err != nil {
			return made, err
		}
		return proxy(p.newObject(reply.Id, index), reply), nil
	}
}

func decodeSetting(s *pb.Setting) sdk.Setting {
	return sdk.Setting{
		Name: s.Name, Type: sdk.SettingType(s.Type), Unit: s.Unit, Help: s.Help,
		Default: wire.DecodeValue(s.Default), Example: wire.DecodeValue(s.Example), Optional: s.Optional,
		Min: s.Min, Max: s.Max, AboveMin: s.AboveMin, Choices: s.Choices, Columns: s.Columns,
		Slip: s.Slip, LikelyMin: s.LikelyMin, LikelyMax: s.LikelyMax,
	}
}

func encodeConfig(index uint32, config sdk.Config) *pb.NewRequest {
	request := &pb.NewRequest{
		Component: index, Settings: map[string]*pb.Value{}, StepSeconds: config.StepSeconds, Utility: encodeCurve(config.Utility),
	}
	for name, value := range config.Settings {
		if encoded := wire.EncodeValue(value); encoded != nil {
			request.Settings[name] = encoded
		}
	}
	request.History = wire.Map(config.History, func(s sdk.Segment) *pb.Segment {
		return &pb.Segment{StartUnixSeconds: s.Start.Unix(), StartNanos: int32(s.Start.Nanosecond()), Values: s.Values}
	})
	return request
}

func encodeCurve(c sdk.Curve) *pb.Curve {
	return &pb.Curve{MaxUsdPerMwh: c.MaxUSDPerMWh, Shares: c.Shares, ValuesUsdPerMwh: c.ValuesUSDPerMWh}
}
