// The library's entry points: one through which AMPL, its solvers and Pyomo learn of the functions, and one for drmax.

#include <algorithm>
#include <array>
#include <exception>
#include <limits>
#include <map>
#include <mutex>
#include <optional>
#include <tuple>
#include <vector>

#include "functions/data_error.h"
#include "functions/data_function.h"
#include "functions/file_watch.h"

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
constexpr Signature kTraceInverse{"drmax_trace_inverse", "ridge, w1, ..., wn", read_trace_inverse};
constexpr Signature kSoftmax{"drmax_softmax", "x1, ..., xn", read_softmax};

// The functions that have been read, and the faults, so that a bad file fails at once each time.
class Cache {
 public:
  explicit Cache(bool follows_files) : follows_files_(follows_files) {}

  std::shared_ptr<const DataFunction> get(const Signature& signature, const DataFile& file, int arguments) {
    const std::scoped_lock lock(mutex_);
    Slot& slot = slots_[Key(&signature, arguments, file)];
    if (follows_files_ && slot.watch.has_changed(file.path)) slot.entry.reset();
    if (!slot.entry) slot.entry = read(signature, file, arguments);
    if (!slot.entry->function) throw DataError("{}: {}", file.path, slot.entry->fault);
    return slot.entry->function;
  }

  void clear() {
    const std::scoped_lock lock(mutex_);
    slots_.clear();
  }

 private:
  using Key = std::tuple<const Signature*, int, DataFile>;
  struct Entry {
    std::shared_ptr<const DataFunction> function;
    std::string fault;
  };
  struct Slot {
    FileWatch watch;
    std::optional<Entry> entry;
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

  bool follows_files_;
  std::mutex mutex_;
  std::map<Key, Slot> slots_;
};

// For callers that are no solver. Pyomo loads the library once, and goes on calling it while the files change.
Cache& live_cache() {
  static Cache instance(/*follows_files=*/true);
  return instance;
}

// A model that ASL reads gets a cache of its own, in which a function stays the same to the end of the solve, whatever
// happens to its file or in other threads. ASL hands it to each call, and has it deleted with the model.
Cache* cache_for_model(AmplExports* exports) {
  auto* cache = new Cache(/*follows_files=*/false);
  exports->AtReset(
      exports, [](void* own) { delete static_cast<Cache*>(own); }, cache);
  return cache;
}

// The file's name, and perhaps whether it has a header.
DataFile file_of(std::span<const char* const> strings) {
  if (strings.size() == 1) return {strings[0]};
  const std::string_view option = strings[1];
  if (option != "header=yes" && option != "header=no") {
    throw DataError(R"(the second argument is "{}"; write "header=yes" or "header=no", or leave it out)", option);
  }
  return {strings[0], option == "header=yes"};
}

// The strings come first.
DataFile file_of(const Signature& signature, const arglist& call) {
  const int strings = call.n - call.nr;
  if (call.nr < 1 || strings < 1 || strings > 2 || call.at[0] >= 0 || call.at[strings - 1] >= 0) {
    throw DataError(R"(the arguments must be ("file.csv", {0}) or ("file.csv", "header=yes", {0}))", signature.numbers);
  }
  return file_of({call.sa, call.sa + strings});
}

double evaluate(const Signature& signature, const arglist& call) {
  const DataFile file = file_of(signature, call);
  const std::size_t n = call.nr;
  std::vector<double> unused(call.derivs == nullptr ? n : 0);
  const std::span<double> gradient(call.derivs == nullptr ? unused.data() : call.derivs, n);
  const std::span<double> hessian(call.hes, call.derivs == nullptr || call.hes == nullptr ? 0 : n * (n + 1) / 2);
  Cache& cache = call.funcinfo != nullptr ? *static_cast<Cache*>(call.funcinfo) : live_cache();
  return cache.get(signature, file, call.nr)->evaluate({call.ra, n}, gradient, hessian);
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

struct Export {
  const Signature* signature;
  double (*function)(arglist*);
};

template <const Signature&... kSignatures>
constexpr std::array kExportsOf{Export{&kSignatures, callback<kSignatures>}...};

constexpr auto kExports = kExportsOf<kMultilinear, kFacilityLocation, kLogDet, kTraceInverse, kSoftmax>;

const Signature* signature_of(void* function) {
  for (const Export& each : kExports) {
    if (function == reinterpret_cast<void*>(each.function)) return each.signature;
  }
  return nullptr;
}

// What is wrong with a call is told when it is evaluated.
int describe(void* function, void* data, std::span<const char* const> strings, int numbers, Description& description) {
  const Signature* signature = signature_of(function);
  if (signature == nullptr || data == nullptr || strings.empty() || strings.size() > 2 || numbers < 1) return 0;
  try {
    description = description_of(static_cast<Cache*>(data)->get(*signature, file_of(strings), numbers));
    return 1;
  } catch (const std::exception&) {
    return 0;
  }
}

void register_functions(AmplExports* exports) {
  const bool for_model = exports->asl != nullptr;
  if (!for_model) live_cache().clear();  // or a long session would keep every file that it has seen
  Cache* cache = for_model ? cache_for_model(exports) : nullptr;
  constexpr int kAnyNumberOfArguments = -1;
  for (const auto& [signature, function] : kExports)
    exports->Addfunc(signature->name, function, FUNCADD_STRING_ARGS, kAnyNumberOfArguments, cache, exports);
}

}  // namespace
}  // namespace drmax::functions

extern "C" [[gnu::visibility("default")]] void funcadd(AmplExports* exports) {
  drmax::functions::register_functions(exports);
}

extern "C" [[gnu::visibility("default")]] int drmax_describe_call_2(void* function, void* data,
                                                                    const char* const* strings, int string_count,
                                                                    int numbers,
                                                                    drmax::functions::Description* description) {
  return drmax::functions::describe(function, data, {strings, strings + string_count}, numbers, *description);
}
