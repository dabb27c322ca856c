#include "solver/presolve/restore.h"

#include <fmt/format.h>

#include "solver/base/gap.h"
#include "solver/check/last_check.h"
#include "solver/local/duals.h"
#include "solver/model/adaptors.h"
#include "solver/prepare/outline.h"

namespace drmax {
namespace {

void drop_point(Result& result) {
  result.x.clear();
  result.objective.reset();
  result.violation = 0;
  for (Progress& step : result.trace) step.objective.reset();
}

void end_as(Status status, std::string reason, Result& result) {
  result.status = status;
  result.reason = std::move(reason);
  if (status == Status::kStalled) return;
  result.bound.reset();
  for (Progress& step : result.trace) step.bound.reset();
}

class Restoration {
 public:
  Restoration(const Presolved& presolved, const Plan& options, Limits& limits, Result& result)
      : presolved_(presolved),
        options_(options),
        limits_(limits),
        result_(result),
        objective_(std::make_shared<BlackBox>(presolved.given(), limits)),
        users_(outline(presolved.given(), options)) {
    add_curved_rows(users_, *objective_, options);
    users_.function = users_.original = framed(objective_, users_.frame);
  }

  void run(bool with_duals) {
    Vector x = presolved_.users_point(result_.x);
    const std::string flaw = flaw_of(x);
    if (falls_short(flaw.empty() ? allowed_gap(options_, result_.bound.value_or(0)) : 0)) return;
    if (!flaw.empty()) {
      drop_point(result_);
      if (result_.status == Status::kOptimal)
        end_as(Status::kStalled, flaw + "; ask for a smaller gap, or scale the model", result_);
      return;
    }
    result_.x = std::move(x);
    judge_gap();
    if (with_duals) result_.duals = duals_at(users_, {result_.x}, presolved_.given().rows.size(), limits_);
  }

 private:
  // Sets the objective and the violation, or says why the point will not do.
  std::string flaw_of(Point x) {
    if (!all_finite(x)) return "a named variable has no value at the best point";
    try {
      result_.violation = check_point(presolved_.given(), options_, x);
    } catch (const Halt&) {
      return "with the values of the named variables, the best point misses a row";
    }
    for (const CurvedRow& row : users_.curved) {
      result_.violation = std::max(result_.violation, row.final_violation(x));
      if (result_.violation > options_.feastol) return fmt::format("the best point misses the row {}", row.linear.name);
    }
    const double value = objective_->final_value(x);
    result_.objective = value;
    return std::isfinite(value) ? "" : "the objective has no value at the best point";
  }

  // Does the bound show that the objective's variable misses its floor, by more than that?
  bool falls_short(double margin) {
    const std::optional<ObjectiveVariable>& t = presolved_.objective_variable();
    if (!t || !result_.bound || !(users_.frame.sign * (t->offset + t->slope * t->floor - *result_.bound) > margin))
      return false;
    drop_point(result_);
    end_as(Status::kInfeasible,
           fmt::format("No point lets the variable {} reach its bound {}.", users_.frame.names[t->column], t->floor),
           result_);
    return true;
  }

  // A named variable that was put on its bound has moved the objective.
  void judge_gap() {
    if (!result_.bound || !result_.objective) return;
    const double gap = users_.frame.sign * (*result_.bound - *result_.objective);
    const double allowed = allowed_gap(options_, *result_.objective);
    if (gap < 0) result_.bound = result_.objective;
    if (gap <= allowed) {
      result_.status = Status::kOptimal;
      result_.reason.clear();
    } else if (result_.status == Status::kOptimal) {
      end_as(Status::kStalled,
             "the rounding of the named variables leaves a gap; ask for a wider one, or scale the model", result_);
    }
    if (!result_.trace.empty())
      std::tie(result_.trace.back().objective, result_.trace.back().bound) =
          std::pair(result_.objective, result_.bound);
  }

  const Presolved& presolved_;
  const Plan& options_;
  Limits& limits_;
  Result& result_;
  std::shared_ptr<BlackBox> objective_;
  Model users_;
};

}  // namespace

void restore(const Presolved& presolved, const Plan& options, bool with_duals, Limits& limits, Result& result) {
  std::erase_if(result.reflected, [&](int i) { return i >= presolved.given().variables.size(); });
  const auto convert = [&](auto& values) {
    if (values.objective) values.objective = presolved.users_value(*values.objective);
    if (values.bound) values.bound = presolved.users_value(*values.bound);
  };
  convert(result);
  std::ranges::for_each(result.trace, convert);
  if (result.x.empty()) return;
  try {
    Restoration(presolved, options, limits, result).run(with_duals);
  } catch (const ObjectiveError& error) {
    drop_point(result);
    end_as(Status::kObjectiveFailed, error.what(), result);
  }
}

}  // namespace drmax
