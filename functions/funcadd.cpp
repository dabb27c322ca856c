// The library's one entry point, through which AMPL, its solvers and Pyomo learn of the functions.

#include <algorithm>
#include <array>
#include <exception>
#include <limits>
#include <map>
#include <mutex>
#include <tuple>
#include <vector>

#include "functions/data_error.h"
#include "functions/data_function.h"

// Last, and with as few of its macros as it allows.
#define No_AE_redefs
#define NO_STDIO1
#include "funcadd.h"

namespace drmax::functions {
namespace {

struct Signature {
  const char* name;
  const char* numbers;  // the arguments after the file's name
  std::unique_ptr<DataFunction> (*read)(const DataFile& file, int arguments);
};

constexpr Signature kMultilinear{"drmax_multilinear", "p1, ..., pn", read_multilinear};
constexpr Signature kFacilityLocation{"drmax_facility_location", "p1, ..., pn", read_facility_location};
constexpr Signature kLogDet{"drmax_log_det", "ridge, w1, ..., wn", read_log_det};
constexpr Signature kSoftmax{"drmax_softmax", "x1, ..., xn", read_softmax};

// Each file is read once, so that a function stays the same throughout a solve, and a bad file fails at once each time.
class Cache {
 public:
  std::shared_ptr<const DataFunction> get(const Signature& signature, const DataFile& file, int arguments) {
    const std::scoped_lock lock(mutex_);
    const Key key(&signature, arguments, file);
    auto found = entries_.find(key);
    if (found == entries_.end()) found = entries_.emplace(key, read(signature, file, arguments)).first;
    if (!found->second.function) throw DataError("{}: {}", file.path, found->second.fault);
    return found->second.function;
  }

  void clear() {
    const std::scoped_lock lock(mutex_);
    entries_.clear();
  }

 private:
  using Key = std::tuple<const Signature*, int, DataFile>;
  struct Entry {
    std::shared_ptr<const DataFunction> function;
    std::string fault;
  };

  static Entry read(const Signature& signature, const DataFile& file, int arguments) {
    try {
      return {signature.read(file, arguments), ""};
    } catch (const std::bad_alloc&) {
      return {nullptr, "there is not enough memory to read it"};
    } catch (const std::runtime_error& error) {
      return {nullptr, error.what()};
    }
  }

  std::mutex mutex_;
  std::map<Key, Entry> entries_;
};

Cache& cache() {
  static Cache instance;
  return instance;
}

// The strings come first: the file's name, and perhaps whether it has a header.
DataFile file_of(const Signature& signature, const arglist& call) {
  const int strings = call.n - call.nr;
  if (call.nr < 1 || strings < 1 || strings > 2 || call.at[0] >= 0 || call.at[strings - 1] >= 0) {
    throw DataError(R"(the arguments must be ("file.csv", {0}) or ("file.csv", "header=yes", {0}))", signature.numbers);
  }
  if (strings == 1) return {call.sa[0]};
  const std::string_view option = call.sa[1];
  if (option != "header=yes" && option != "header=no") {
    throw DataError(R"(the second argument is "{}"; write "header=yes" or "header=no", or leave it out)", option);
  }
  return {call.sa[0], option == "header=yes"};
}

double evaluate(const Signature& signature, const arglist& call) {
  const DataFile file = file_of(signature, call);
  const std::size_t n = call.nr;
  std::vector<double> unused(call.derivs == nullptr ? n : 0);
  const std::span<double> gradient(call.derivs == nullptr ? unused.data() : call.derivs, n);
  const std::span<double> hessian(call.hes, call.derivs == nullptr || call.hes == nullptr ? 0 : n * (n + 1) / 2);
  return cache().get(signature, file, call.nr)->evaluate({call.ra, n}, gradient, hessian);
}

// No exception may reach a caller in C. The value is NaN for those who, like Pyomo, do not look at the message.
template <const Signature& kSignature>
double callback(arglist* call) {
  try {
    return evaluate(kSignature, *call);
  } catch (const std::exception& error) {
    thread_local std::string message;
    message = fmt::format("{}: {}", kSignature.name, error.what());
    call->Errmsg = message.data();
    return std::numeric_limits<double>::quiet_NaN();
  }
}

template <const Signature&... kSignatures>
void add(AmplExports* exports) {
  constexpr int kAnyNumberOfArguments = -1;
  (exports->Addfunc(kSignatures.name, callback<kSignatures>, FUNCADD_STRING_ARGS, kAnyNumberOfArguments, nullptr,
                    exports),
   ...);
}

void register_functions(AmplExports* exports) {
  cache().clear();  // ASL calls this for each model that it reads, and the files may have changed since the last
  add<kMultilinear, kFacilityLocation, kLogDet, kSoftmax>(exports);
}

}  // namespace
}  // namespace drmax::functions

extern "C" [[gnu::visibility("default")]] void funcadd(AmplExports* exports) {
  drmax::functions::register_functions(exports);
}
