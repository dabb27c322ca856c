#include "solver/lifting/identities.h"

#include <map>

#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr int kMostNewProducts = 20000;

// A sum stays as it is where opening it would round.
Form opened(const Lifting& lifting, const Operand& operand) {
  if (operand.column < 0) return Form{operand.offset};
  const Quantity& sum = lifting.quantities[operand.column];
  if (sum.curve || sum.step.op != Op::kSum || sum.step.number != 0 || std::abs(operand.scale) != 1 ||
      std::ranges::any_of(sum.operands, [](const Operand& x) { return x.column < 0; }))
    return Form{operand.offset, {{operand.column, operand.scale}}};
  Form form{operand.offset};
  for (std::size_t k = 0; k < sum.operands.size(); ++k)
    form.entries.push_back({sum.operands[k].column, operand.scale * sum.step.weights[k]});
  return form;
}

Ratio ratio_of(int column, const Form& numerator, const Form& denominator) {
  std::map<int, std::pair<double, double>> weights;
  for (const auto& [j, value] : numerator.entries) weights[j].first += value;
  for (const auto& [j, value] : denominator.entries) weights[j].second += value;
  Ratio ratio{column, {numerator.constant}, {denominator.constant}};
  for (const auto& [j, pair] : weights) {
    ratio.numerator.entries.push_back({j, pair.first});
    ratio.denominator.entries.push_back({j, pair.second});
  }
  return ratio;
}

// The quotient times each summand of its denominator adds up to the numerator. For binaries that is exact.
void multiply_out(Builder& builder, int column, const Form& numerator, const Form& denominator) {
  Row row{{{column, denominator.constant}}, numerator.constant, numerator.constant};
  for (const auto& [j, value] : denominator.entries) row.entries.push_back({builder.add_product({column}, {j}), value});
  for (const auto& [j, value] : numerator.entries) row.entries.push_back({j, -value});
  builder.lifting().rows.push_back(tidied(std::move(row)));
}

}  // namespace

void add_identities(Builder& builder) {
  Lifting& lifting = builder.lifting();
  const int size = lifting.size();
  for (int j = lifting.variables; j < size; ++j) {
    if (lifting.quantities[j].curve || lifting.quantities[j].step.op != Op::kDivide) continue;
    const Form numerator = opened(lifting, lifting.quantities[j].operands[0]);
    const Form denominator = opened(lifting, lifting.quantities[j].operands[1]);
    Ratio ratio = ratio_of(j, numerator, denominator);
    if (ratio.numerator.entries.size() == numerator.entries.size() + denominator.entries.size()) continue;
    lifting.ratios.push_back(std::move(ratio));
    const auto is_binary = [&](Entry entry) {
      return entry.column < lifting.variables && lifting.quantities[entry.column].whole &&
             lifting.ranges[entry.column].width() <= 1;
    };
    if (std::ranges::all_of(denominator.entries, is_binary) &&
        !lifting.quantities[j].operands[1].in(lifting.ranges).contains(0) && !lifting.has_jumps &&
        lifting.size() - size < kMostNewProducts)
      multiply_out(builder, j, numerator, denominator);
  }
}

}  // namespace drmax
