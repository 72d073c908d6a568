// The steps that depend on what the target does: expectations, and listening.
#include "board.h"

namespace pogopic::test {
namespace {

CASE(ASequenceEndsAtItsFirstWrongRead) {
  std::array<int, 4> endings{};
  for (int round = 0; round < 200; ++round) {
    Board board(kSocs[round % kSocs.size()]);
    board.Open(false);
    std::vector<Step> steps;
    for (int i = 0; i < 3; ++i) {
      steps.insert(steps.end(), {{Op::kShiftIn, 2, 0, 0}, {Op::kExpect, 2, 2, 0}});
    }
    steps.push_back({Op::kWrite, board.vpp_lines, 0, 0});
    board.Run(steps);

    const std::vector<std::uint32_t>& samples = board.engine->Samples();
    const auto right = std::count_if(samples.begin(), samples.end(), [](auto s) { return s >= 2; });
    const bool all_right = right == 3;
    CHECK(samples.size() == static_cast<std::size_t>(all_right ? 3 : right + 1));
    CHECK(all_right || samples.back() < 2);
    // A clock is two edges and a read.
    CHECK(board.calls.size() == samples.size() * 6 + (all_right ? 1 : 0));
    ++endings[right];
  }
  CHECK(*std::min_element(endings.begin(), endings.end()) > 5);
}

CASE(AnExpectationLooksBackNoFurtherThanTheFirstSample) {
  std::array<int, 2> endings{};
  int refused = 0;
  for (int round = 0; round < 50; ++round) {
    Board board(kSocs[round % kSocs.size()]);
    board.Open(false);
    const Step read{Op::kShiftIn, 1, 0, 0};
    board.Run({read, read, {Op::kExpect, 1, 1, 1}, read});
    const std::vector<std::uint32_t> samples = board.engine->Samples();
    CHECK(samples.size() == 2 + samples[0]);
    ++endings[samples[0]];
    for (const std::uint32_t back : {2U, UINT32_MAX}) {
      try {
        board.Run({read, read, {Op::kExpect, 0, 0, back}});
      } catch (const std::invalid_argument&) {
        ++refused;
      }
    }
  }
  CHECK(endings[0] > 5 && endings[1] > 5 && refused == 100);
}

CASE(AnExpectationEndsASequenceThatHasOverrun) {
  for (const std::uint32_t max_ns : {1'000U, 1'000'000U}) {
    Board board(Soc::kBcm2711);
    board.Open();
    std::vector<Step> steps = Pulse(board.layout, 5'000, max_ns);
    steps.insert(steps.end(),
                 {{Op::kShiftIn, 1, 0, 0}, {Op::kExpect, 0, 0, 0}, {Op::kShiftIn, 1, 0, 0}});
    const bool overran = board.Run(steps) > 0;
    CHECK(overran == (max_ns < 5'000));
    CHECK(board.engine->Samples().size() == (overran ? 1U : 2U));
  }
}

CASE(ListeningGivesEveryFallThatItSawAndMovesNothing) {
  // A Pi 5 reads its pins to keep its link awake too, and those reads are no looks.
  for (const Soc soc : {Soc::kBcm2835, Soc::kBcm2837, Soc::kBcm2711}) {
    Board board(soc);
    Layout& layout = board.layout;
    layout.data_in = layout.data_out;
    const Lines unused = ~layout.outputs;
    layout.clock_in = unused & -unused;
    board.Open();
    board.Run({});
    world.stall_odds = 300;
    board.engine->Listen({20'000'000, 20'000'000});

    const std::vector<std::uint32_t>& samples = board.engine->Samples();
    std::size_t at = 0;
    double longest_gap_ns = 0;
    for (std::size_t i = 1; i < board.calls.size(); ++i) {
      const Call& before = board.calls[i - 1];
      const Call& look = board.calls[i];
      longest_gap_ns = std::max(longest_gap_ns, look.began_ns - before.began_ns);
      if ((before.outside & ~look.outside & layout.clock_in) == 0) continue;
      const bool data = ((look.outside ^ layout.inverted) & layout.data_in) != 0;
      CHECK((samples.at(at + 1) & 1U) == (data ? 1U : 0U));
      at += 2;
    }
    CHECK(at == samples.size() && at > 100);
    CHECK(board.model->landings.empty());
    std::uint32_t unwatched_ns = 0;
    for (std::size_t i = 1; i < samples.size(); i += 2) {
      unwatched_ns = std::max(unwatched_ns, samples[i]);
    }
    CHECK(unwatched_ns > longest_gap_ns / 2);
  }
}

}  // namespace
}  // namespace pogopic::test
