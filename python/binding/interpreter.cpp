#include "python/binding/interpreter.h"

#include <utility>

namespace drmax::python {
namespace {

std::atomic<bool> ctrl_c_pressed = false;

void on_ctrl_c(int /*signal*/) {
  ctrl_c_pressed = true;
  PyErr_SetInterrupt();  // async-signal-safe: what Python's own handler does
}

}  // namespace

nb::object to_array(std::span<const double> values) {
  using Mutable = nb::ndarray<nb::numpy, double, nb::ndim<1>>;
  return Mutable(const_cast<double*>(values.data()), {values.size()}).cast(nb::rv_policy::copy);
}

void Interpreter::handle_signals() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

void Interpreter::raise_pending() {
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  try {
    handle_signals();
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_KeyboardInterrupt)) throw;
  }
}

CtrlC::CtrlC() {
  sigaction(SIGINT, nullptr, &previous_);
  if (previous_.sa_handler != on_ctrl_c)
    ctrl_c_pressed = false;  // a solve within a callback leaves it to the outer one
  struct sigaction action = previous_;
  action.sa_handler = on_ctrl_c;
  sigaction(SIGINT, &action, nullptr);
}

CtrlC::~CtrlC() { sigaction(SIGINT, &previous_, nullptr); }

const std::atomic<bool>* CtrlC::pressed() { return &ctrl_c_pressed; }

}  // namespace drmax::python
