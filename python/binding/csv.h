// The function library's reader of CSV files, for drmax-suite.
#pragma once

#include <nanobind/nanobind.h>

namespace drmax::python {

void bind_csv(nanobind::module_& module);

}  // namespace drmax::python
