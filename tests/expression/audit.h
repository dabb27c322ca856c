// Holds every claim of a Structure against sampled points.
#pragma once

#include <gtest/gtest.h>

#include <random>
#include <utility>

#include "solver/expression/operations.h"
#include "solver/expression/structure.h"
#include "tests/expression/builder.h"

namespace drmax::test {

inline Box cube(int n, double lower = 0, double upper = 1) { return {Vector(n, lower), Vector(n, upper)}; }

inline Question question_on(const Box& box, double effort = 1) {
  return {1, Vector(box.size(), 1), box, std::vector<bool>(box.size()), effort};
}

// The expression by itself. The shared graph is emptied, so no other expression may be used afterwards.
inline Formula take(E expression) { return {std::exchange(graph(), {}), expression.id()}; }

// G(z), operation by operation as it was written. Each result is off by the share `noise`, up or down.
inline double written_value(const Formula& formula, const Question& question, Point z, double noise = 0) {
  std::minstd_rand random(1);
  const Graph& graph = formula.graph;
  Vector values(formula.root + 1);
  Vector operands;
  for (NodeId id = 0; id <= formula.root; ++id) {
    operands.clear();
    for (const NodeId operand : graph.operands(id)) operands.push_back(values[operand]);
    const int i = graph.op(id) == Op::kVariable ? graph.index(id) : -1;
    const double value = graph.op(id) == Op::kConstant ? graph.value(id)
                         : i < 0                       ? compute(graph.op(id), operands)
                         : i < z.size()                ? question.direction[i] * z[i]
                                                       : kNaN;
    const double share = operands.empty() ? 0 : std::uniform_real_distribution(-noise, noise)(random);
    values[id] = std::isfinite(value) ? value * (1 + share) : kNaN;
  }
  return question.sign * values.back();
}

inline int failures() { return testing::UnitTest::GetInstance()->current_test_info()->result()->total_part_count(); }

inline std::string as_text(const Graph& graph, NodeId id, int depth = 12) {
  if (graph.op(id) == Op::kConstant) return testing::PrintToString(graph.value(id));
  if (graph.op(id) == Op::kVariable) return "x" + std::to_string(graph.index(id));
  std::string text = "(op" + std::to_string(static_cast<int>(graph.op(id)));
  for (const NodeId operand : graph.operands(id)) text += depth > 0 ? " " + as_text(graph, operand, depth - 1) : " ...";
  return text + ")";
}

class Audit {
 public:
  Audit(const Formula& formula, const Question& question, const Structure& structure)
      : formula_(formula), question_(question), structure_(structure) {}

  void run(int samples) {
    const int before = failures();
    for (int k = 0; k < samples && structure_.function && failures() == before; ++k) {
      values_agree();
      probes_agree(*structure_.function, question_.box);
      has_class(*structure_.function, question_.box, structure_.submodular, structure_.concave);
      is_multilinear();
      for (const Term& term : structure_.parts.terms) {
        const Box box = question_.box.select(term.support);
        has_class(*term.function, box, term.submodular, term.concave);
        std::visit([&](const auto& form) { has_form(form, *term.function, box); }, term.form);
      }
    }
    refutations_hold();
    EXPECT_EQ(failures(), before) << "in " << question_.sign << " * " << as_text(formula_.graph, formula_.root)
                                  << " on "
                                  << testing::PrintToString(std::pair(question_.box.lower, question_.box.upper));
  }

 private:
  static double tolerance(std::initializer_list<double> values) {
    double size = 1;
    for (const double value : values) size += std::abs(value);
    return 1e-9 * size;
  }

  // Often a bound, and never far out.
  double draw(const Box& box, int i) {
    const double share = std::clamp(std::uniform_real_distribution(-0.15, 1.15)(random_), 0.0, 1.0);
    const double lower = std::isfinite(box.lower[i]) ? box.lower[i] : std::min(box.upper[i], 0.0) - 9;
    const double upper = std::isfinite(box.upper[i]) ? box.upper[i] : std::max(box.lower[i], 0.0) + 9;
    return box.clamp(i, (1 - share) * lower + share * upper);
  }

  Vector draw(const Box& box) {
    Vector point(box.size());
    for (int i = 0; i < box.size(); ++i) point[i] = draw(box, i);
    return point;
  }

  void values_agree() {
    Vector z = draw(question_.box);
    for (int i = 0; i < z.size(); ++i) z[i] = question_.integer[i] ? std::round(z[i]) : z[i];
    const double written = written_value(formula_, question_, z);
    // Where the formula itself magnifies rounding, any simplification gives other digits.
    if (!(std::abs(written_value(formula_, question_, z, 1e-13) - written) <= tolerance({written}))) return;
    Sum sum(structure_.parts.constant + dot(structure_.parts.linear, z));
    for (const Term& term : structure_.parts.terms) sum += term.function->value(Box{z, z}.select(term.support).lower);
    const double value = structure_.function->value(z);
    EXPECT_NEAR(value, written, structure_.error + tolerance({sum.magnitude()})) << testing::PrintToString(z);
    EXPECT_NEAR(value, sum.value(), tolerance({sum.magnitude()}));
  }

  void probes_agree(const Function& f, const Box& box) {
    const Vector base = draw(box);
    std::vector<Probe> probes;
    for (int k = 0; k < 11 && box.size() > 0; ++k) {
      const int i = static_cast<int>(random_() % box.size());
      probes.push_back({i, draw(box, i)});
    }
    std::vector<Probe> slow = probes;
    f.probe(base, probes);
    f.Function::probe(base, slow);
    for (int k = 0; k < probes.size(); ++k) {
      ASSERT_EQ(std::isfinite(probes[k].value), std::isfinite(slow[k].value));
      if (!std::isfinite(slow[k].value)) continue;
      EXPECT_NEAR(probes[k].value, slow[k].value, tolerance({slow[k].value}));
      if (!std::isfinite(probes[k].slope + slow[k].slope)) continue;
      EXPECT_NEAR(probes[k].slope, slow[k].slope, 1e3 * tolerance({slow[k].slope, slow[k].value}));
    }
  }

  // f(a) + f(b) <= f(c) + f(d), unless one is undefined, which it may be only on the boundary.
  static void at_most(const Function& f, Point a, Point b, Point c, Point d) {
    const std::array values{f.value(a), f.value(b), f.value(c), f.value(d)};
    if (!all_finite(values)) return;
    EXPECT_LE(values[0] + values[1], values[2] + values[3] + tolerance({values[0], values[1], values[2], values[3]}))
        << testing::PrintToString(std::vector<Vector>{{a.begin(), a.end()}, {b.begin(), b.end()}});
  }

  void has_class(const Function& f, const Box& box, bool submodular, bool concave) {
    if (box.size() == 0 || (!submodular && !concave)) return;
    Vector a = draw(box);
    Vector b = draw(box);
    Vector middle(box.size());
    for (int i = 0; i < box.size(); ++i) middle[i] = a[i] / 2 + b[i] / 2;
    if (concave) at_most(f, a, b, middle, middle);
    if (!submodular) return;
    for (int i = 0; i < box.size(); ++i) {
      if (a[i] > b[i]) std::swap(a[i], b[i]);
      if (random_() % 2 == 0) b[i] = a[i];
    }
    Vector c = a;  // a + step and b - step
    Vector d = b;
    const int i = static_cast<int>(random_() % box.size());
    const double step = (b[i] - a[i]) * std::uniform_real_distribution(0.0, 1.0)(random_);
    c[i] = box.clamp(i, c[i] + step);
    d[i] = box.clamp(i, d[i] - step);
    at_most(f, a, b, c, d);
  }

  // The slope must not be seen to fall where it is said to rise.
  void refutations_hold() {
    const std::optional<Refutation>& refutation = structure_.refuted.submodular;
    if (!refutation) return;
    EXPECT_FALSE(structure_.submodular);
    Vector x = refutation->at;
    Vector here(x.size());
    Vector there(x.size());
    structure_.function->evaluate(x, here);
    x[refutation->second] += 1e-11 * (1 + std::abs(x[refutation->second]));
    structure_.function->evaluate(x, there);
    const int i = refutation->first;
    EXPECT_FALSE(there[i] < here[i] - 1e-13 * (1 + std::abs(here[i]))) << testing::PrintToString(x);
  }

  void is_multilinear() {
    const Vector base = draw(question_.box);
    for (int i = 0; i < base.size(); ++i) {
      if (!structure_.multilinear[i]) continue;
      std::array probes{Probe{i, draw(question_.box, i)}, Probe{i, draw(question_.box, i)}};
      structure_.function->Function::probe(base, probes);
      if (!std::isfinite(probes[0].slope + probes[1].slope)) continue;
      EXPECT_NEAR(probes[0].slope, probes[1].slope, tolerance({probes[0].slope}));
    }
  }

  void has_form(std::monostate, const Function&, const Box&) {}
  static void has_form(const DesignForm&, const Function&, const Box&) { ADD_FAILURE() << "a formula is no design"; }

  void has_form(const QuadraticForm& form, const Function& f, const Box& box) {
    const Vector z = draw(box);
    Sum sum;
    for (const auto& [first, second, value] : form.monomials) {
      EXPECT_LE(first, second);
      sum += value * z[first] * z[second];
    }
    EXPECT_NEAR(sum.value(), f.value(z), tolerance({sum.magnitude()}));
  }

  void has_form(const ProductForm& form, const Function& f, const Box& box) {
    const Vector z = draw(box);
    double product = -form.weight;
    std::array<bool, 2> directions{};
    for (int k = 0; k < box.size(); ++k) {
      const Factor& factor = form.factors[k];
      const auto at = [&](double t) {
        return factor.curve ? factor.curve->value({{t}}) : factor.offset + factor.slope * t;
      };
      const double other = draw(box, k);
      product *= at(z[k]);
      EXPECT_GE(at(other), 0);
      EXPECT_LE(2 * at(other / 2 + z[k] / 2), at(other) + at(z[k]) + tolerance({at(other), at(z[k])}));
      if (std::abs(at(other) - at(z[k])) > 1e-9) directions[(at(other) > at(z[k])) == (other > z[k]) ? 1 : 0] = true;
    }
    EXPECT_GT(form.weight, 0);
    EXPECT_FALSE(directions[0] && directions[1]);
    EXPECT_NEAR(product, f.value(z), tolerance({product}));
  }

  const Formula& formula_;
  const Question& question_;
  const Structure& structure_;
  std::mt19937 random_{1};
};

// Analyses the expression, and fails the test if a sample contradicts the answer.
inline Structure audited(E expression, const Question& question, int samples = 60) {
  const Formula formula = take(expression);
  Structure structure = analyse(formula, question, Limits());
  Audit(formula, question, structure).run(samples);
  return structure;
}

inline Structure audited(E expression, const Box& box) { return audited(expression, question_on(box)); }

}  // namespace drmax::test
