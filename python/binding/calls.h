// The shipped functions, on the caller's arrays in place of files. The package has checked the numbers.
#pragma once

#include "python/binding/interpreter.h"
#include "solver/expression/known_call.h"

namespace drmax::python {

using Table = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

// Facility location with a row for each client, in full or in compressed rows. The arrays are not copied, and must
// outlive the call.
[[nodiscard]] std::shared_ptr<const KnownCall> facility_location(const Table& benefits);
[[nodiscard]] std::shared_ptr<const KnownCall> facility_location(const Array<std::ptrdiff_t>& firsts,
                                                                 const Array<std::ptrdiff_t>& sites,
                                                                 const Array<double>& benefits);

// The matrix has a row for each item.
[[nodiscard]] std::shared_ptr<const KnownCall> criterion_of(Criterion criterion, const Table& matrix);

}  // namespace drmax::python
