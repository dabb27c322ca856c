#include "python/binding/cluster.h"

#include <malloc.h>
#include <nanobind/stl/string.h>

#include "python/binding/model.h"
#include "solver/session.h"

namespace drmax::python {
namespace {

std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

// Limits and checkpoints are the coordinator's business.
Options for_a_worker(Options options) {
  options.timelim = options.nodelim = options.evallim = options.memlim = kInfinity;
  options.checkpoint = options.resume = "";
  options.threads = 1;
  return options;
}

// Dask has its workers return freed memory at once, and each LP would then fault its pages in again. These are the
// values to which glibc, left alone, lets the thresholds grow.
void keep_freed_memory() {
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
}

class WorkerSession {
 public:
  WorkerSession(Model& model, const Options& options)
      : python_(model.interpreter()),
        problem_(model.problem(for_a_worker(options))),
        session_(problem_, for_a_worker(options), {}) {
    keep_freed_memory();
  }

  nb::bytes search(const nb::bytes& batch, double seconds) {
    std::string result;
    try {
      const std::string_view bytes = view(batch);
      const nb::gil_scoped_release unlocked;
      result = session_.search_batch(bytes, seconds);
    } catch (...) {
      python_.raise_pending();  // the user's own exception says more
      throw;
    }
    return nb::bytes(result.data(), result.size());
  }

 private:
  Interpreter& python_;
  Problem problem_;
  Session session_;
};

nb::object lend(Session& session, int nodes) {
  const std::optional<Session::Batch> batch = [&] {
    const nb::gil_scoped_release unlocked;
    return session.lend(nodes);
  }();
  if (!batch) return nb::none();
  return nb::make_tuple(batch->ticket, nb::bytes(batch->bytes.data(), batch->bytes.size()));
}

void settle(Session& session, int ticket, const nb::bytes& result) {
  const std::string_view bytes = view(result);
  const nb::gil_scoped_release unlocked;
  session.settle(ticket, bytes);
}

}  // namespace

void bind_cluster(nb::module_& module) {
  const nb::exception<ObjectiveError> objective_error(module, "ObjectiveError");
  nb::class_<Session>(module, "Session")
      .def(
          "search", [](Session& session, double seconds) { session.search(seconds); }, Unlocked())
      .def("over", &Session::over, Unlocked())
      .def("lend", &lend)
      .def("settle", &settle)
      .def("take_back", &Session::take_back)
      .def("fail", &Session::fail)
      .def_prop_ro("nodes", &Session::nodes)
      .def_prop_ro("open_nodes", &Session::open_nodes)
      .def_prop_ro("seconds_left", &Session::seconds_left);
  nb::class_<WorkerSession>(module, "WorkerSession")
      .def(nb::init<Model&, const Options&>(), Unlocked(), nb::keep_alive<1, 2>())
      .def("search", &WorkerSession::search);
}

nl::Solver driven_by(Interpreter& python, nb::handle search) {
  return [&python, search](const Problem& problem, const Options& options, const Hooks& hooks) {
    Session session(problem, options, hooks);
    python.attempt([&] { search(nb::cast(&session, nb::rv_policy::reference)); });
    return session.result();
  };
}

}  // namespace drmax::python
