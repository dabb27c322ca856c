#include "solver/output/report.h"

#include <nlohmann/json.hpp>

#include "solver/base/numbers.h"
#include "solver/output/status.h"

namespace drmax {
namespace {

using Json = nlohmann::ordered_json;

// The library itself writes what is not finite as null.
Json number(std::optional<double> value) { return value ? Json(*value + 0.0) : Json(); }

Json solution(const Result& result, const Legend& legend) {
  if (result.x.empty()) return {};
  Json::object_t values;  // a vector: appending spares the search for each key
  values.reserve(result.x.size());
  for (int i = 0; i < result.x.size(); ++i) values.emplace_back(legend.variables.at(i), number(result.x[i]));
  return values;
}

Json conflict(const Conflict& found, const Legend& legend) {
  if (found.rows.empty() && found.lower_bounds.empty() && found.upper_bounds.empty()) return {};
  return {{"rows", select(legend.rows, found.rows)},
          {"lower_bounds", select(legend.variables, found.lower_bounds)},
          {"upper_bounds", select(legend.variables, found.upper_bounds)}};
}

Json trace(const Result& result) {
  Json steps = Json::array();
  for (const Progress& step : result.trace) {
    Json& entry = steps.emplace_back();
    entry["seconds"] = step.seconds;
    entry["nodes"] = step.nodes;
    entry["evaluations"] = step.evaluations;
    entry["objective"] = number(step.objective);
    entry["bound"] = number(step.bound);
  }
  return steps;
}

}  // namespace

std::string report_json(const Result& result, const Legend& legend, const Options& options) {
  Json report;
  report["status"] = status_name(result.status);
  report["code"] = result_code(result);
  report["message"] = result_message(result, options);
  report["sense"] = legend.sense ? Json(*legend.sense == Sense::kMaximize ? "maximize" : "minimize") : Json();
  report["objective"] = number(result.objective);
  report["bound"] = number(result.bound);
  report["gap"] = number(gap_of(result));
  report["nodes"] = result.nodes;
  report["evaluations"] = result.evaluations;
  report["seconds"] = result.seconds;
  report["assumption"] = assumption_name(result.assumption);
  report["class"] = result.bound ? Json(class_name(result)) : Json();
  report["reflected"] = Json::array();
  for (const int i : result.reflected) report["reflected"].push_back(legend.variables.at(i));
  report["solution"] = solution(result, legend);
  report["trace"] = trace(result);
  report["conflict"] = conflict(result.conflict, legend);
  return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace drmax
