// Calls from the solver, which runs without Python's lock, back into Python.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <atomic>
#include <csignal>
#include <exception>
#include <span>

#include "solver/base/limits.h"

namespace drmax::python {

namespace nb = nanobind;

template <typename Number>
using Array = nb::ndarray<const Number, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// For a bound function that may wait for a lock of the solver's, or take long: it runs without Python's lock.
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

// A NumPy array with a copy of `values`.
[[nodiscard]] nb::object to_array(std::span<const double> values);

// A Python exception ends the solve as an interrupt does, so that the search is saved, and is raised again afterwards.
// KeyboardInterrupt is not: it asks for the best point so far.
class Interpreter {
 public:
  // Runs `work` with Python's lock. Throws Halt if it raises an exception, and from then on.
  template <typename Work>
  auto call(const Work& work) {
    const nb::gil_scoped_acquire lock;
    try {
      if (!error_) return work();
    } catch (const nb::python_error& error) {
      if (!error.matches(PyExc_KeyboardInterrupt)) error_ = std::current_exception();
    }
    throw Halt{Status::kInterrupted};
  }

  // The same, but returns false in place of throwing Halt.
  template <typename Work>
  bool attempt(const Work& work) {
    try {
      call(work);
      return true;
    } catch (const Halt&) {
      return false;
    }
  }

  // Runs Python's handlers for the signals that have come. Only with Python's lock.
  static void handle_signals();

  // Raises the exception that was kept, if any. Only with Python's lock.
  void raise_pending();

 private:
  std::exception_ptr error_;
};

// While it lives, Ctrl-C sets a flag before it reaches Python, so that it stops a solve that calls no Python.
// Only for the main thread.
class CtrlC {
 public:
  CtrlC();
  ~CtrlC();
  CtrlC(const CtrlC&) = delete;
  CtrlC& operator=(const CtrlC&) = delete;

  [[nodiscard]] static const std::atomic<bool>* pressed();

 private:
  struct sigaction previous_ {};
};

}  // namespace drmax::python
