#include "solver/expression/evaluator/evaluator.h"

#include <atomic>
#include <cstring>
#include <mutex>

#include "solver/expression/evaluator/general_part.h"
#include "solver/expression/evaluator/separable_part.h"

namespace drmax {
namespace {

// A probe's value is the base's plus a change. If those cancel by more than this factor, it is computed afresh.
constexpr double kLargestCancellation = 16;

// An evaluation, with all that probes around its point need.
struct Evaluation {
  std::uint64_t program = 0;
  std::uint64_t last_use = 0;
  Vector x;
  Vector gradient;
  double value = 0;
  SeparablePart::State separable;
  GeneralPart::State general;
};

// Each thread remembers a few bases, since a search alternates between the two corners of a box.
struct Workspace {
  Evaluation scratch;
  std::array<Evaluation, 4> bases;
  std::uint64_t clock = 0;
};

Workspace& workspace() {
  thread_local Workspace instance;
  return instance;
}

// Each node once: a sum that was kept as it was written may repeat one.
std::vector<Link> select(const Dag& dag, Link root, bool separable) {
  std::vector<Link> summands(dag.summands(root.node).begin(), dag.summands(root.node).end());
  if (!std::ranges::is_sorted(summands, {}, &Link::node)) std::ranges::stable_sort(summands, {}, &Link::node);
  std::vector<Link> chosen;
  for (const auto& [node, weight] : summands) {
    if (SeparablePart::accepts(dag, node) != separable) continue;
    if (chosen.empty() || chosen.back().node != node) chosen.push_back({node, 0});
    chosen.back().weight += root.weight * weight;
  }
  return chosen;
}

class Program {
 public:
  Program(const Dag& dag, Link root, std::span<const int> variables, const Kernels& kernels)
      : constant_(root.weight * dag.offset(root.node)),
        separable_(dag, select(dag, root, true), variables, kernels),
        general_(dag, select(dag, root, false), variables, kernels) {}

  double evaluate(Point x, Evaluation& evaluation, std::span<double> gradient) const {
    const double value = constant_ + separable_.evaluate(x, evaluation.separable, gradient);
    return general_.empty() ? value : value + general_.evaluate(x, evaluation.general, gradient);
  }

  void probe(Point x, std::span<Probe> probes) const {
    Evaluation& base = evaluation_at(x);
    separable_.probe(base.separable, probes);
    if (!general_.empty()) general_.probe(base.general, probes);
    for (Probe& probe : probes) {
      probe.value += base.value;
      if (!(std::abs(base.value) <= kLargestCancellation * std::abs(probe.value))) probe_afresh(x, probe);
    }
  }

 private:
  Evaluation& evaluation_at(Point x) const {
    Workspace& space = workspace();
    auto base = std::ranges::find_if(space.bases, [&](const Evaluation& known) {
      return known.program == id_ && (x.empty() || std::memcmp(known.x.data(), x.data(), x.size_bytes()) == 0);
    });
    if (base == space.bases.end()) {
      base = std::ranges::min_element(space.bases, {}, &Evaluation::last_use);
      base->program = 0;
      base->x.assign(x.begin(), x.end());
      base->gradient.resize(x.size());
      base->value = evaluate(x, *base, base->gradient);
      base->program = id_;
    }
    base->last_use = ++space.clock;
    return *base;
  }

  void probe_afresh(Point x, Probe& probe) const {
    Evaluation& scratch = workspace().scratch;
    scratch.x.assign(x.begin(), x.end());
    scratch.x[probe.variable] = probe.at;
    scratch.gradient.resize(x.size());
    probe.value = evaluate(scratch.x, scratch, scratch.gradient);
    probe.slope = scratch.gradient[probe.variable];
  }

  static inline std::atomic<std::uint64_t> programs = 0;

  std::uint64_t id_ = ++programs;
  double constant_;
  SeparablePart separable_;
  GeneralPart general_;
};

class CompiledFunction final : public Function {
 public:
  CompiledFunction(std::shared_ptr<const Dag> dag, Link root, std::vector<int> variables, const Kernels& kernels)
      : dag_(std::move(dag)), root_(root), variables_(std::move(variables)), kernels_(kernels) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    return program().evaluate(x, workspace().scratch, gradient);
  }

  [[nodiscard]] double value(Point x) const override {
    Evaluation& scratch = workspace().scratch;
    scratch.gradient.resize(x.size());
    return program().evaluate(x, scratch, scratch.gradient);
  }

  void probe(Point base, std::span<Probe> probes) const override { program().probe(base, probes); }

 private:
  const Program& program() const {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::scoped_lock lock(mutex_);
      if (!program_) program_ = std::make_unique<Program>(*dag_, root_, variables_, kernels_);
      ready_.store(true, std::memory_order_release);
    }
    return *program_;
  }

  std::shared_ptr<const Dag> dag_;
  Link root_;
  std::vector<int> variables_;
  const Kernels& kernels_;
  mutable std::mutex mutex_;
  mutable std::atomic<bool> ready_ = false;
  mutable std::unique_ptr<const Program> program_;
};

}  // namespace

std::shared_ptr<const Function> compile(std::shared_ptr<const Dag> dag, Link root, std::vector<int> variables,
                                        const Kernels& kernels) {
  if ((*dag)[root.node].opaque) return nullptr;
  return std::make_shared<CompiledFunction>(std::move(dag), root, std::move(variables), kernels);
}

}  // namespace drmax
