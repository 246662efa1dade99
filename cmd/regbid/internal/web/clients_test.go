package web

import (
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

const clients = 20

// pricedRequests has a ranking at different prices for each client.
func pricedRequests(building Building) (requests []string) {
	for i := range clients {
		request, _ := json.Marshal(RankRequest{Building: building, When: When{EnergyPrice: new(20 + float64(i)), ReservePrice: new(3 * float64(i))}})
		requests = append(requests, string(request))
	}
	return requests
}

// rank returns a ranking without its run's number, and how long it took.
func (s site) rank(request string) (string, time.Duration) {
	start := time.Now()
	got, err := s.send("POST /api/rank", strings.NewReader(request))
	took := time.Since(start)
	if err != nil || got.StatusCode != http.StatusOK {
		s.Errorf("%s: %v %s", request, err, got.text)
	}
	return regexp.MustCompile(`^\{"run":[1-9]\d*,`).ReplaceAllString(got.text, ""), took
}

func (s site) rankInTurn(requests []string) (answers []string) {
	for _, request := range requests {
		answer, _ := s.rank(request)
		answers = append(answers, answer)
	}
	return answers
}

func (s site) rankAtOnce(requests, wanted []string) []time.Duration {
	waits := make([]time.Duration, len(requests))
	var all sync.WaitGroup
	for i, request := range requests {
		all.Go(func() {
			var answer string
			if answer, waits[i] = s.rank(request); answer != wanted[i] {
				s.Errorf("%s has another answer among other clients than alone", request)
			}
		})
	}
	all.Wait()
	return waits
}

// backtestDuring keeps a backtest running for as long as the work takes.
func (s site) backtestDuring(work func()) {
	s.generate("2025-06-01", "2025-07-01")
	long := slowBacktest(20)
	long.Vary = []string{"seed=1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20"}
	job := answerOf[Job](s, "POST /api/jobs", JobRequest{Backtest: long})
	s.await(job.ID, func(j Job) bool { return j.Total == 28*24 })
	work()
	if ended := answerOf[Job](s, fmt.Sprint("DELETE /api/jobs/", job.ID), ""); ended.State == finished || ended.State == failed {
		s.Errorf("the backtest should have run throughout: %+v", ended)
	}
}

func TestClientsAtOnceGetRightAnswersDuringABacktest(t *testing.T) {
	requests := pricedRequests(Building{Example: "office"})
	wanted := newSite(t).rankInTurn(requests)
	s := newSite(t) // It has assessed nothing yet.
	s.backtestDuring(func() { s.rankAtOnce(requests, wanted) })
	runs := answerOf[Runs](s, "GET /api/runs", "").Runs
	if rankings := strings.Count(fmt.Sprint(runs), " rank "); rankings != clients {
		t.Errorf("%d rankings are stored, want %d", rankings, clients)
	}
}

func reportWaits(b *testing.B, waits []time.Duration) {
	slices.Sort(waits)
	b.ReportMetric(waits[len(waits)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(waits[len(waits)*95/100].Seconds()*1000, "p95-ms")
}

func (s site) timeOneClient(b *testing.B, requests []string) {
	var waits []time.Duration
	for b.Loop() {
		_, took := s.rank(requests[len(waits)%clients])
		waits = append(waits, took)
	}
	reportWaits(b, waits)
}

// BenchmarkCachedRanking is the whole of a request, with its run stored: for one client, and for one or 20 while a backtest runs.
func BenchmarkCachedRanking(b *testing.B) {
	for _, example := range []string{"campus", "office", "water-heaters", "rooftops", "battery", "depot"} {
		b.Run(example, func(b *testing.B) {
			s, requests := newSite(b), pricedRequests(Building{Example: example})
			wanted := s.rankInTurn(requests)
			b.Run("1-alone", func(b *testing.B) { s.timeOneClient(b, requests) })
			b.Run("1-during-a-backtest", func(b *testing.B) { s.backtestDuring(func() { s.timeOneClient(b, requests) }) })
			b.Run("20-during-a-backtest", func(b *testing.B) {
				var waits []time.Duration
				s.backtestDuring(func() {
					for b.Loop() {
						waits = append(waits, s.rankAtOnce(requests, wanted)...)
					}
				})
				reportWaits(b, waits)
			})
		})
	}
}

// BenchmarkCachedRankingWithAMeter has two years of made-up hourly readings, which each request reads again, and a demand charge.
func BenchmarkCachedRankingWithAMeter(b *testing.B) {
	s, readings := newSite(b), []string{"time,kw"}
	for hour := range 2 * 8760 {
		readings = append(readings, fmt.Sprintf("%s,%d", time.Date(2023, 1, 1, hour, 0, 0, 0, time.UTC).Format(time.RFC3339), 1500+20*(hour%24)+hour%37))
	}
	s.expect(http.StatusOK, "POST /api/import?file=made-up.csv&meter=hq&zone=UTC&stamps=begin", strings.Join(readings, "\n")+"\n")
	requests := pricedRequests(Building{Scenario: exampleText(b, "office") + "[site]\nmeter = 'hq'\n[tariff]\ndemand_usd_per_kw_month = 14\n"})
	s.rankInTurn(requests)
	s.timeOneClient(b, requests)
}
