// Random sequences, judged by what reaches the pads and when.
#include "board.h"

namespace pogopic::test {
namespace {

std::uint32_t AnyNs() { return Below(std::array{2U, 300U, 3'000U}[Below(3)]); }

Step AnyStep(const Layout& layout) {
  const std::uint32_t clocks = 1 + Below(Below(8) == 0 ? 32 : 4);
  const Lines moved = (AnyBits() & layout.outputs) | layout.clock;
  const Lines set = moved & AnyBits();
  const Lines driven = Below(2) == 0 ? layout.data_out : 0;
  switch (Below(6)) {
    case 0:
      return {Op::kWrite, set, moved ^ set, 0};
    case 1:
      return {Op::kWait, Below(40) == 0 ? Below(900'000) : AnyNs(), 0, 0};
    case 2:
      return {Op::kDirect, driven, layout.data_out ^ driven, 0};
    case 3:
      return {Op::kTiming, AnyNs(), AnyNs(), AnyNs()};
    case 4:
      return {Op::kShiftOut, AnyBits() >> (32 - clocks), clocks, 0};
    default:
      return {Op::kShiftIn, clocks, 0, 0};
  }
}

// With one pulse somewhere in it.
std::vector<Step> AnySequence(const Layout& layout) {
  std::vector<Step> steps;
  const auto add_some = [&] {
    for (std::uint32_t n = Below(6); n > 0; --n) steps.push_back(AnyStep(layout));
  };
  add_some();
  steps.push_back({Op::kWrite, layout.clock, 0, 0});
  steps.push_back({Op::kPulseBegin, 0, 0, 0});
  add_some();
  steps.push_back({Op::kPulseEnd, Below(60'000), 1, 0});
  add_some();
  return steps;
}

// Reads sequences as native/sequence.h describes them, and holds the pads to that.
class Judge {
 public:
  explicit Judge(const Board& board)
      : board_(board), layout_(board.layout), driven_(layout_.outputs & ~layout_.data_in) {}

  void Follow(const std::vector<Step>& steps, double overrun_ns) {
    call_ = landing_ = sample_ = 0;
    for (const Step& step : steps) Follow(step, overrun_ns);
    CHECK(call_ == board_.calls.size() && landing_ == board_.model->landings.size());
    CHECK(sample_ == board_.engine->Samples().size());
  }

  int overruns = 0;
  int clean_pulses = 0;

 private:
  void Follow(const Step& step, double overrun_ns) {
    if (step.op == Op::kWrite) Edge(step.a, step.b, 0);
    if (step.op == Op::kWait) gap_ns_ = std::max(gap_ns_, step.a);
    if (step.op == Op::kTiming) timing_ = {step.a, step.b, step.c};
    if (step.op == Op::kShiftOut) ShiftOut(step.a, step.b);
    if (step.op == Op::kShiftIn) CHECK(board_.engine->Samples().at(sample_++) == ShiftIn(step.a));
    if (step.op == Op::kPulseBegin) pulse_began_ns_ = last_edge_.from_ns;
    if (step.op == Op::kPulseEnd) EndPulse(step.a, overrun_ns);
    if (step.op == Op::kDirect) {
      driven_ = (driven_ | step.a) & ~step.b;
      Edge(0, 0, 0);
    }
  }

  void Edge(Lines set, Lines clear, std::uint32_t hold_ns) {
    const std::vector<Landing>& landings = board_.model->landings;
    CHECK(landing_ < landings.size() && landings[landing_].call == call_);
    const double first_ns = landings[landing_].time_ns;
    while (landing_ < landings.size() && landings[landing_].call == call_) ++landing_;
    const Landing& last = landings[landing_ - 1];
    CHECK(first_ns - last_edge_.to_ns >= gap_ns_);
    levels_ = (levels_ | set) & ~clear;
    for (unsigned pin = 0; pin < kPins; ++pin) {
      if (!Has(layout_.outputs | layout_.data_in, pin)) continue;
      const Drive drive = Has(driven_, pin) ? board_.DriveAt(pin, Has(levels_, pin)) : Drive::kNone;
      CHECK(last.drives[pin] == drive);
    }
    last_edge_ = {first_ns, last.time_ns};
    gap_ns_ = hold_ns;
    ++call_;
  }

  void ShiftOut(std::uint32_t bits, std::uint32_t clocks) {
    for (unsigned i = 0; i < clocks; ++i) {
      const Lines one = Has(bits, i) ? layout_.data_out : 0;
      if (i > 0 && Has(bits, i) == Has(bits, i - 1)) {
        gap_ns_ += timing_.setup_ns;
      } else if (timing_.setup_ns != 0) {
        Edge(one, layout_.data_out & ~one, timing_.setup_ns);
      }
      Edge(layout_.clock | one, layout_.data_out & ~one, timing_.high_ns);
      Edge(0, layout_.clock, timing_.low_ns);
    }
  }

  std::uint32_t ShiftIn(std::uint32_t clocks) {
    std::uint32_t bits = 0;
    for (unsigned i = 0; i < clocks; ++i) {
      Edge(layout_.clock, 0, timing_.high_ns);
      const Call& read = board_.calls.at(call_++);
      CHECK(read.began_ns - last_edge_.to_ns >= timing_.high_ns);
      const bool ours = (driven_ & layout_.data_in) != 0;
      const Lines seen = ours ? levels_ : read.outside ^ layout_.inverted;
      if ((seen & layout_.data_in) != 0) bits |= 1U << i;
      Edge(0, layout_.clock, timing_.setup_ns + timing_.low_ns);
    }
    return bits;
  }

  void EndPulse(std::uint32_t max_ns, double overrun_ns) {
    const double width_ns = last_edge_.to_ns - pulse_began_ns_;
    const PulseStats stats = board_.engine->TakePulseStats();
    CHECK(stats.count == 1 && stats.longest_ns >= width_ns);
    CHECK(overrun_ns >= width_ns - max_ns);
    CHECK(overrun_ns == std::max(0.0, stats.longest_ns - max_ns));
    ++(overrun_ns > 0 ? overruns : clean_pulses);
  }

  const Board& board_;
  const Layout& layout_;
  Lines driven_;
  Lines levels_ = 0;
  Timing timing_;
  Span last_edge_{0, 0};
  std::uint32_t gap_ns_ = 0;
  double pulse_began_ns_ = 0;
  std::size_t call_ = 0;
  std::size_t landing_ = 0;
  std::size_t sample_ = 0;
};

CASE(NoMinimumIsUndercutAndNoOverrunIsMissed) {
  int overruns = 0;
  int clean_pulses = 0;
  for (int round = 0; round < 80; ++round) {
    Board board(kSocs[round % kSocs.size()]);
    world.stall_odds = Below(2) == 0 ? 0 : 300;
    world.oversleep_ns = 400'000;
    board.Open(Below(2) == 0);
    Judge judge(board);
    for (int i = 0; i < 25; ++i) {
      const std::vector<Step> steps = AnySequence(board.layout);
      judge.Follow(steps, board.Run(steps));
      if (Below(4) == 0) board.engine->Rest();
    }
    overruns += judge.overruns;
    clean_pulses += judge.clean_pulses;
  }
  CHECK(overruns > 200 && clean_pulses > 200);
}

std::uint32_t AnyWord() {
  constexpr std::array kEdges{0U, 1U, 8U, 32U, 33U, kMaxPhaseNs + 1, 0x80000000U, 0xFFFFFFFFU};
  return Below(2) == 0 ? kEdges[Below(kEdges.size())] : Below(2) == 0 ? Below(9) : AnyBits();
}

CASE(AMalformedSequenceMovesNothing) {
  int refused = 0;
  int run = 0;
  for (int round = 0; round < 40; ++round) {
    Board board(kSocs[round % kSocs.size()]);
    board.Open(false);
    for (int i = 0; i < 100; ++i) {
      std::vector<Step> steps = AnySequence(board.layout);
      for (std::uint32_t n = 1 + Below(3); n > 0; --n) {
        Step& step = steps[Below(static_cast<std::uint32_t>(steps.size()))];
        if (Below(4) == 0) step.op = static_cast<Op>(AnyWord());
        *std::array{&step.a, &step.b, &step.c}[Below(3)] = AnyWord();
      }
      const Drives before = board.model->AllDrives();
      try {
        board.Run(steps);
        ++run;
      } catch (const std::invalid_argument&) {
        board.model->Drain();
        CHECK(board.calls.empty() && board.model->landings.empty());
        ++refused;
      }
      for (unsigned pin = 0; pin < kPins; ++pin) {
        CHECK(Has(board.layout.outputs, pin) || board.model->DriveOf(pin) == before[pin]);
      }
    }
  }
  CHECK(refused > 400 && run > 400);
}

// Each buffer is exactly as long as it claims, so that ASan sees a read past it.
CASE(NoiseOfAnyLengthIsRunOrRefused) {
  Board board(Soc::kBcm2711);
  board.Open(false);
  int refused = 0;
  for (int round = 0; round < 20'000; ++round) {
    std::vector<std::uint32_t> words(Below(14));
    for (std::uint32_t& word : words) word = AnyWord();
    try {
      board.engine->Run(words.data(), words.size());
      CHECK(words.size() % kWordsPerStep == 0);
    } catch (const std::invalid_argument&) {
      ++refused;
    }
  }
  CHECK(refused > 10'000 && refused < 20'000);
}

}  // namespace
}  // namespace pogopic::test
