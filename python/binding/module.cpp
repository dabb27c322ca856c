// The extension module drmax._core. It is private to the package, and _core.pyi describes it.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "python/binding/calls.h"
#include "python/binding/cluster.h"
#include "python/binding/csv.h"
#include "python/binding/model.h"
#include "solver/model/summands.h"
#include "solver/options/option_table.h"
#include "solver/output/log.h"
#include "solver/output/report.h"
#include "solver/output/status.h"

namespace drmax::python {
namespace {

using namespace nb::literals;

constexpr std::size_t kMostBoxes = 20'000;  // more could not be told apart in a picture

std::string to_string(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

nb::object array_or_none(std::span<const double> values) { return values.empty() ? nb::none() : to_array(values); }

nb::dict fields_of(const Progress& state) {
  nb::dict fields;
  fields["seconds"] = state.seconds;
  fields["nodes"] = state.nodes;
  fields["open_nodes"] = state.open_nodes;
  fields["nfev"] = state.evaluations;
  fields["fun"] = state.objective;
  fields["bound"] = state.bound;
  fields["x"] = array_or_none(state.x);
  return fields;
}

nb::dict fields_of(const nl::Answer& answer, const Options& options) {
  const Result& result = answer.result;
  nb::list trace;
  for (const Progress& state : result.trace) trace.append(fields_of(state));
  nb::dict fields;
  fields["message"] = result_message(result, options);
  fields["success"] = result.status == Status::kOptimal;
  fields["status"] = status_name(result.status);
  fields["fun"] = result.objective;
  fields["bound"] = result.bound;
  fields["gap"] = gap_of(result);
  fields["x"] = array_or_none(result.x);
  fields["assumption"] = assumption_name(result.assumption);
  fields["nfev"] = result.evaluations;
  fields["nodes"] = result.nodes;
  fields["seconds"] = result.seconds;
  fields["names"] = answer.legend.variables;
  fields["duals"] = array_or_none(result.duals);
  const auto& [rows, lower_bounds, upper_bounds] = result.conflict;
  fields["conflict"] = nb::make_tuple(select(answer.legend.rows, rows), select(answer.legend.variables, lower_bounds),
                                      select(answer.legend.variables, upper_bounds));
  fields["trace"] = trace;
  return fields;
}

// Solves in this process. For two variables it appends the corners of each node's box to `boxes`.
nl::Solver keeping_boxes(std::vector<double>& boxes) {
  return [&boxes](const Problem& problem, const Options& options, Hooks hooks) {
    if (problem.variables.size() == 2 && options.threads <= 1) {
      hooks.node = [&boxes](std::span<const double> lower, std::span<const double> upper) {
        if (boxes.size() < 4 * kMostBoxes) boxes.insert(boxes.end(), {lower[0], lower[1], upper[0], upper[1]});
      };
    }
    return drmax::solve(problem, options, hooks);
  };
}

// Lets Python's signal handlers run, and asks `should_stop` unless it is None.
auto progress_hook(Interpreter& python, nb::handle should_stop) {
  return [&python, should_stop](const Progress& state) {
    bool stop = true;
    python.attempt([&] {
      Interpreter::handle_signals();
      stop = !should_stop.is_none() && nb::cast<bool>(should_stop(fields_of(state)));
    });
    return !stop;
  };
}

// If `write` fails, the next progress hook ends the solve.
Log::Sink sink(Interpreter& python, nb::handle write) {
  return [&python, write](std::string_view lines) {
    if (!write.is_none()) python.attempt([&] { write(lines); });
  };
}

nb::dict solve(Model& model, const Options& options, nb::handle should_stop, nb::handle write, nb::handle search,
               bool catch_ctrl_c) {
  Interpreter& python = model.interpreter();
  std::optional<CtrlC> ctrl_c;
  Hooks hooks{.progress = progress_hook(python, should_stop)};
  if (catch_ctrl_c) hooks.interrupt = ctrl_c.emplace().pressed();

  Log log(sink(python, write), options.outlev == 2);
  log.banner();
  log.options(options);
  std::vector<double> boxes;
  const nl::Solver solver = search.is_none() ? keeping_boxes(boxes) : driven_by(python, search);
  const nl::Answer answer = [&] {
    const nb::gil_scoped_release unlocked;
    return model.solve(options, log.attach(hooks), solver);
  }();
  log.summary(answer.result);
  python.raise_pending();
  if (answer.result.status == Status::kBadInput) throw InputError(answer.result.reason);

  nb::dict fields = fields_of(answer, options);
  fields["boxes"] = array_or_none(boxes);
  if (!options.report.empty()) fields["report"] = report_json(answer.result, answer.legend, options);
  return fields;
}

// The objective of a model, for pictures.
class ObjectiveOf {
 public:
  ObjectiveOf(Model& model, const Options& options)
      : given_(model.problem(options)), problem_(completed(given_, options).value_or(given_)) {}

  double operator()(const Array<double>& x) const {
    std::vector<double> gradient(problem_.variables.size());
    if (x.size() != gradient.size()) throw InputError("The model has another number of variables than the result.");
    return problem_.objective({x.data(), x.size()}, gradient);
  }

 private:
  Problem given_;
  Problem problem_;
};

void bind_options(nb::module_& module) {
  const auto path = [](std::string Options::*field) {
    return [field](const Options& options) { return nb::bytes((options.*field).data(), (options.*field).size()); };
  };
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def("set", [](Options& options, std::string_view name,
                     const nb::bytes& value) { set_option(options, name, to_string(value)); })
      .def_ro("outlev", &Options::outlev)
      .def_prop_ro("checkpoint", path(&Options::checkpoint))
      .def_prop_ro("resume", path(&Options::resume))
      .def_prop_ro("logfile", path(&Options::logfile))
      .def_prop_ro("report", path(&Options::report));
}

void bind_model(nb::module_& module) {
  nb::class_<Model>(module, "Model")
      .def("__init__",
           [](Model* model, const nb::bytes& path, const nb::bytes& library) {
             new (model) Model({to_string(path), to_string(library)});
           })
      .def(nb::init<bool, bool, const Array<double>&, const Array<double>&, const Array<bool>&,
                    const std::optional<Array<double>>&>(),
           "minimize"_a, "values_only"_a, "lower"_a, "upper"_a, "integer"_a, "start"_a.none())
      .def("add_function", &Model::add_function, "function"_a, "columns"_a.none())
      .def("set_formula", &Model::set_formula)
      .def("set_row_node", &Model::set_row_node)
      .def("set_names", &Model::set_names)
      .def("add_call", &Model::add_call)
      .def(
          "add_benefits",
          [](Model& model, NodeId node, const Table& benefits) {
            model.add_known_call(node, facility_location(benefits));
          },
          "node"_a, "benefits"_a.noconvert(), nb::keep_alive<1, 3>())
      .def(
          "add_sparse_benefits",
          [](Model& model, NodeId node, const Array<std::ptrdiff_t>& firsts, const Array<std::ptrdiff_t>& sites,
             const Array<double>& benefits) { model.add_known_call(node, facility_location(firsts, sites, benefits)); },
          "node"_a, "firsts"_a.noconvert(), "sites"_a.noconvert(), "benefits"_a.noconvert(), nb::keep_alive<1, 3>(),
          nb::keep_alive<1, 4>(), nb::keep_alive<1, 5>())
      .def("add_criterion",
           [](Model& model, NodeId node, std::string_view name, const Table& matrix) {
             model.add_known_call(node, criterion_of(name == "log_det"   ? Criterion::kLogDet
                                                     : name == "softmax" ? Criterion::kEntropy
                                                                         : Criterion::kTraceInverse,
                                                     matrix));
           })
      .def("add_rows", &Model::add_rows, "row"_a, "column"_a, "value"_a, "lower"_a, "upper"_a, "function"_a.none())
      .def("solve", &solve, "options"_a, "should_stop"_a.none(), "write"_a.none(), "search"_a.none(), "catch_ctrl_c"_a);
  nb::class_<ObjectiveOf>(module, "ObjectiveOf")
      .def(nb::init<Model&, const Options&>(), Unlocked(), nb::keep_alive<1, 2>())
      .def("__call__", &ObjectiveOf::operator(), Unlocked());
}

void translate(const std::exception_ptr& thrown, void* /*unused*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    PyErr_Format(PyExc_ValueError, "%s", error.what());
  }
}

}  // namespace
}  // namespace drmax::python

NB_MODULE(_core, module) {
  using namespace drmax::python;
  nb::set_leak_warnings(false);  // a traceback that is still held at exit would set them off
  nb::register_exception_translator(translate);
  module.attr("__version__") = DRMAX_VERSION;
  module.attr("OPERATIONS") = operation_numbers();
  bind_options(module);
  bind_model(module);
  bind_cluster(module);
  bind_csv(module);
}
