#include "python/binding/csv.h"

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "functions/csv/number.h"
#include "functions/csv/records.h"
#include "functions/data_error.h"

namespace drmax::python {

void bind_csv(nanobind::module_& module) {
  const nanobind::exception<functions::DataError> error(module, "DataError");
  module.def("csv_text", [](const nanobind::bytes& bytes) {
    return functions::csv_text({bytes.c_str(), bytes.size()});
  });
  module.def("add_records", [](nanobind::list records, std::string_view text, char separator) {
    functions::for_each_record(text, separator, [&](const functions::Record& record) {
      records.append(nanobind::make_tuple(record.line, record.cells));
      return true;
    });
  });
  module.def("parse_number", [](std::string_view cell, char mark) {
    const std::optional<functions::Number> number = functions::parse_number(cell, mark);
    return number ? std::optional(number->value) : std::nullopt;
  });
}

}  // namespace drmax::python
