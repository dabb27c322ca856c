// What the functions of the library have in common.
#pragma once

#include <memory>
#include <span>

#include "functions/data_file.h"
#include "functions/description.h"

namespace drmax::functions {

using Point = std::span<const double>;

// A function of a fixed number of arguments, made from a data file. It holds no state, so threads may share it.
class DataFunction {
 public:
  DataFunction() = default;
  DataFunction(const DataFunction&) = delete;
  DataFunction& operator=(const DataFunction&) = delete;
  virtual ~DataFunction() = default;

  // Returns the value and fills `gradient`. `hessian` is empty, or receives entry (i, j), i <= j, at i + j (j + 1) / 2.
  // At a pole the value is infinite and the derivatives are NaN.
  virtual double evaluate(Point x, std::span<double> gradient, std::span<double> hessian) const = 0;

  // Sets what is special about it.
  virtual void describe(Description& /*description*/) const {}
};

// A function that is linear in each argument, so that differences of its gradient give its Hessian exactly.
class MultilinearFunction : public DataFunction {
 public:
  double evaluate(Point x, std::span<double> gradient, std::span<double> hessian) const final;
  void describe(Description& description) const override { description.is_multilinear = 1; }

 private:
  virtual double value_and_gradient(Point p, std::span<double> gradient) const = 0;
};

// It keeps the function until it is released.
[[nodiscard]] Description description_of(std::shared_ptr<const DataFunction> function);

// From the rows of a matrix, one for each item, which are not checked.
[[nodiscard]] std::unique_ptr<DataFunction> information_of(Point entries, int items, Table table);
[[nodiscard]] std::unique_ptr<DataFunction> softmax_of(Point entries, int items);

// Each of these reads the file for a call with `arguments` numbers after the file's name. It throws DataError unless
// the data fit the call and give the function its class. docs/functions.md has the formulas.
[[nodiscard]] std::unique_ptr<DataFunction> read_multilinear(const DataFile& file, int arguments);
[[nodiscard]] std::unique_ptr<DataFunction> read_facility_location(const DataFile& file, int arguments);
[[nodiscard]] std::unique_ptr<DataFunction> read_log_det(const DataFile& file, int arguments);
[[nodiscard]] std::unique_ptr<DataFunction> read_trace_inverse(const DataFile& file, int arguments);
[[nodiscard]] std::unique_ptr<DataFunction> read_softmax(const DataFile& file, int arguments);

}  // namespace drmax::functions
