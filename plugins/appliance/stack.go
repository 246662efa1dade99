package appliance

import (
	"math"
	"slices"
)

// A stack is the idle zones of a fleet, or the running ones, in the order in which they should switch.
//
// A zone's urge is its place in the band, from 0 where its thermostat would have switched it into
// this stack to 1 where it switches it out. All the urges of a stack near one target at one rate:
//
//	urge = target + key·keep, with keep = exp(−t/τ)
//
// So a key is constant, the order never changes, and a step touches only the zones that switch.
type stack struct {
	stackRules
	// locked waits out its minimum run or rest, oldest first. free is sorted by falling urge.
	locked, free queue
	// The first willing cohorts of free, with willingUnits in all, may be switched at the next step.
	willing, willingUnits int
	// dueUnits of them must be.
	dueUnits int
	units    int
}

type stackRules struct {
	target    float64
	lockSteps int32
	// leastUrge is that at or below which a zone may not be switched.
	leastUrge float64
}

// cohort is some zones that have one temperature, and last switched in one step.
type cohort struct {
	key float64
	// firstUrge is the urge at the step since, or at step 0 if that is later.
	firstUrge    float64
	units, since int32
	// coasting is set for zones that no unit drove past the far edge of the band.
	coasting bool
}

func (s *stack) urge(c *cohort, keep float64) float64 { return s.target + c.key*keep }

// lock adds zones that have just switched. They join the last cohort if it is as new and within mergeGap of their urge.
func (s *stack) lock(c cohort, mergeGap float64) {
	s.units += int(c.units)
	if all := s.locked.all(); len(all) > 0 {
		last := &all[len(all)-1]
		if last.since == c.since && last.coasting == c.coasting && math.Abs(last.firstUrge-c.firstUrge) <= mergeGap {
			last.units += c.units
			weight := float64(c.units) / float64(last.units)
			last.key += weight * (c.key - last.key)
			last.firstUrge += weight * (c.firstUrge - last.firstUrge)
			return
		}
	}
	s.locked.push(c)
}

// release puts a cohort in its place among the free, which is seldom far from the end.
func (s *stack) release(c cohort) {
	s.free.push(c)
	free := s.free.all()
	place := len(free) - 1
	for ; place > 0 && free[place-1].key < c.key; place-- {
		free[place] = free[place-1]
	}
	free[place] = c
	if place < s.willing {
		s.willing++
		s.willingUnits += int(c.units)
	}
}

// prepare finds who may and who must switch at a coming step, when keep will have the given value.
func (s *stack) prepare(step int32, keep float64) {
	for locked := s.locked.all(); len(locked) > 0 && step-locked[0].since >= s.lockSteps; locked = locked[1:] {
		s.release(locked[0])
		s.locked.head++
	}
	free := s.free.all()
	for ; s.willing < len(free) && s.urge(&free[s.willing], keep) > s.leastUrge; s.willing++ {
		s.willingUnits += int(free[s.willing].units)
	}
	for ; s.willing > 0 && s.urge(&free[s.willing-1], keep) <= s.leastUrge; s.willing-- {
		s.willingUnits -= int(free[s.willing-1].units)
	}
	s.dueUnits = 0
	for i := 0; i < s.willing && s.urge(&free[i], keep) >= 1; i++ {
		s.dueUnits += int(free[i].units)
	}
}

// take removes the most urgent cohort, or as many of its zones as are wanted. They must be willing.
func (s *stack) take(units int) cohort {
	first := &s.free.items[s.free.head]
	taken := *first
	if int(first.units) > units {
		taken.units = int32(units)
		first.units -= taken.units
	} else {
		s.free.head++
		s.willing--
	}
	s.units -= int(taken.units)
	s.willingUnits -= int(taken.units)
	return taken
}

// add places a cohort in a stack that has not yet been stepped. Call sortLocked after the last.
func (s *stack) add(c cohort) {
	s.units += int(c.units)
	if 1-c.since >= s.lockSteps {
		s.release(c)
	} else {
		s.locked.push(c)
	}
}

func (s *stack) sortLocked() {
	slices.SortStableFunc(s.locked.all(), func(a, b cohort) int { return int(a.since - b.since) })
}

// cohorts visits the free in order, and then the locked.
func (s *stack) cohorts(yield func(*cohort) bool) {
	for _, list := range [2][]cohort{s.free.all(), s.locked.all()} {
		for i := range list {
			if !yield(&list[i]) {
				return
			}
		}
	}
}

func (s *stack) size() int { return len(s.free.all()) + len(s.locked.all()) }

// queue reuses the room that its head has left.
type queue struct {
	items []cohort
	head  int
}

func (q *queue) all() []cohort { return q.items[q.head:] }

func (q *queue) push(c cohort) {
	if len(q.items) == cap(q.items) && 4*q.head > len(q.items) {
		q.items, q.head = q.items[:copy(q.items, q.all())], 0
	}
	q.items = append(q.items, c)
}
