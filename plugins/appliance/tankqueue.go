package appliance

// tankBits hold a tank's index at the foot of its key, so that no two keys are equal.
const tankBits = 12

// tankQueue is a binary heap of tanks, least rank first, from which any tank can be taken.
// It is several times quicker than container/heap, which calls through an interface.
type tankQueue struct {
	keys []int64
	// places has each tank's place in its queue. Queues share it, as a tank is in one at a time.
	places []int32
}

func tankOf(key int64) int { return int(key & (1<<tankBits - 1)) }

// hasBelow reports whether some tank's rank is less than the limit.
func (q *tankQueue) hasBelow(limit int64) bool { return len(q.keys) > 0 && q.keys[0]>>tankBits < limit }

func (q *tankQueue) push(tank int, rank int64) {
	q.keys = append(q.keys, 0)
	q.rise(len(q.keys)-1, rank<<tankBits|int64(tank))
}

func (q *tankQueue) pop() int {
	tank := tankOf(q.keys[0])
	q.remove(tank)
	return tank
}

// remove sinks the tank's hole to a leaf, and fills it with the last key.
func (q *tankQueue) remove(tank int) {
	hole, last := int(q.places[tank]), len(q.keys)-1
	keys, moved := q.keys[:last], q.keys[last]
	q.keys = keys
	if hole == last {
		return
	}
	for child := 2*hole + 1; child < last; child = 2*hole + 1 {
		if child+1 < last {
			child += int(uint64(keys[child+1]-keys[child]) >> 63)
		}
		keys[hole], q.places[tankOf(keys[child])] = keys[child], int32(hole)
		hole = child
	}
	q.rise(hole, moved)
}

func (q *tankQueue) rise(hole int, key int64) {
	keys := q.keys
	for hole > 0 && key < keys[(hole-1)/2] {
		parent := (hole - 1) / 2
		keys[hole], q.places[tankOf(keys[parent])] = keys[parent], int32(hole)
		hole = parent
	}
	keys[hole], q.places[tankOf(key)] = key, int32(hole)
}
