#include "nlreader/imported_functions.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "nlreader/shipped_call.h"
#include "solver/base/words.h"

// Last, because its macros take many common names.
#define NO_STDIO1
#include <asl.h>
#undef getenv

extern "C" AddFunc addfunc_ASL;

namespace drmax::nl {
namespace {

constexpr std::size_t kLongestName = 127;  // that ASL can read
constexpr double kRepeatable = 1e-11;      // two values at one point may differ by this share
constexpr double kNoisy = 0.05;            // up to this share, noise is the likely cause

// One library to a line, or several in quotes.
std::vector<std::string> libraries_in_environment() {
  const char* variable = std::getenv("ampl_funclibs");
  if (variable == nullptr || *variable == 0) variable = std::getenv("AMPLFUNC");
  std::vector<std::string> paths;
  for (std::string_view rest = variable != nullptr ? variable : ""; !(rest = trimmed(rest)).empty();) {
    const bool is_quoted = rest[0] == '"' || rest[0] == '\'';
    const std::string_view end = is_quoted ? rest.substr(0, 1) : "\n";
    rest.remove_prefix(is_quoted ? 1 : 0);
    paths.emplace_back(trimmed(take_word(rest, end)));
  }
  return paths;
}

// Returns what went wrong, or nothing. A library is never unloaded: it may have left handlers behind.
std::string load_library(ASL* asl, const std::string& path, std::set<void*>& loaded) {
  std::error_code ignored;
  std::filesystem::path file = std::filesystem::absolute(path, ignored);
  if (std::filesystem::is_directory(file, ignored)) file /= "amplfunc.dll";
  void* library = dlopen(file.c_str(), RTLD_NOW);
  if (library == nullptr) return fmt::format(" Could not load {}.", dlerror());
  if (!loaded.insert(library).second) return "";
  void* entry = dlsym(library, "funcadd_ASL");
  if (entry == nullptr) entry = dlsym(library, "funcadd");
  if (entry == nullptr) return fmt::format(" {} is not an AMPL function library: it has no funcadd.", path);
  reinterpret_cast<void (*)(AmplExports*)>(entry)(asl->i.ae);
  return fmt::format(" It is not in {}.", path);
}

// ASL's own ends the process at a kind of function that only AMPL can call, and complains of one that comes twice.
void add_if_callable(const char* name, rfunc function, int type, int arguments, void* data, AmplExports* exports) {
  type &= ~FUNCADD_NO_DUPWARN;
  if (type != FUNCADD_REAL_VALUED && type != FUNCADD_STRING_ARGS) return;
  if (func_lookup(static_cast<ASL*>(exports->asl), name, 0) == nullptr)
    addfunc_ASL(name, function, type, arguments, data, exports);
}

void check_arguments(const Call& call, const func_info& function) {
  const auto count = static_cast<int>(call.arguments.size());
  const int least = function.nargs < 0 ? -(function.nargs + 1) : function.nargs;
  if (count < least || (function.nargs >= 0 && count > least)) {
    throw InputError(fmt::format("The imported function {} takes {}{}, and the model gives it {}.", function.name,
                                 function.nargs < 0 ? "at least " : "", counted(least, "argument"), count));
  }
  const bool has_string = std::ranges::any_of(call.arguments, [](const auto& text) { return text.has_value(); });
  if (has_string && (function.ftype & FUNCADD_STRING_ARGS) == 0) {
    throw InputError(
        fmt::format("The imported function {} takes only numbers, and the model gives it a string.", function.name));
  }
}

std::string spelt(const std::string& name, Point arguments) {
  constexpr std::size_t kMostShown = 8;
  const Point shown = arguments.first(std::min(arguments.size(), kMostShown));
  return fmt::format("{} at ({}{})", name, fmt::join(shown, ", "), shown.size() < arguments.size() ? ", ..." : "");
}

// What a function takes with Tempmem lives until its call has been dealt with.
struct TemporaryMemory : TMInfo {
  TemporaryMemory() : TMInfo{} {}
  TemporaryMemory(const TemporaryMemory&) = delete;
  ~TemporaryMemory() {
    while (u.prev != nullptr) std::free(std::exchange(u.prev, u.prev->u.prev));
  }
};

Sample invoke(const std::string& name, ufunc* function, arglist& call, Point arguments, Vector unset_slopes) {
  Sample sample{{arguments.begin(), arguments.end()}, kNaN, std::move(unset_slopes)};
  TemporaryMemory memory;
  call.ra = sample.arguments.data();
  call.derivs = call.derivs != nullptr ? sample.slopes.data() : nullptr;
  call.TMI = &memory;
  call.Errmsg = nullptr;
  sample.value = function(&call);
  std::ranges::copy(arguments, sample.arguments.begin());  // in case it has used them as scratch space
  // An error that begins with ' is about the first derivatives alone, and one with " about the second.
  if (call.Errmsg == nullptr || call.Errmsg[0] == '"') return sample;
  if (call.Errmsg[0] != '\'')
    throw ObjectiveError(fmt::format("The imported function {} reports: {}", spelt(name, arguments), call.Errmsg));
  std::ranges::fill(sample.slopes, kNaN);
  return sample;
}

void check_repeatable(const std::string& name, const std::optional<Sample>& before, const Sample& now) {
  if (!before || before->arguments != now.arguments || before->value == now.value) return;
  if (std::isnan(before->value) && std::isnan(now.value)) return;
  const double change = std::abs(before->value - now.value);
  const double size = std::min(std::abs(before->value), std::abs(now.value));
  if (change <= kRepeatable * size) return;
  const std::string cause =
      change <= kNoisy * size
          ? fmt::format(
                "It is noisy, by about {:.1g}. Fix its random numbers, add up in a fixed order and in double "
                "precision, and start any iteration afresh at each call.",
                change)
          : "If it draws random numbers, fix them; if it keeps a state or reads a file, see that these stay the same.";
  throw ObjectiveError(
      fmt::format("The value of the imported function {} changes between calls: {}, then {}. "
                  "A bound needs a function that depends on its arguments alone. {}",
                  spelt(name, now.arguments), before->value, now.value, cause));
}

}  // namespace

void ImportedFunctions::load(ASL* asl, const AslInput& input, std::span<const std::string> libraries) {
  i_option_ASL = "-";  // ASL itself would load once for the whole process, and from the working directory
  func_add(asl);
  asl->i.ae->Addfunc = add_if_callable;
  asl->i.ae->Addrand = [](const char*, rfunc, rfunc, int, int, void*, AmplExports*) {};
  std::vector<std::string> paths = libraries_in_environment();
  paths.insert(paths.end(), libraries.begin(), libraries.end());
  std::set<void*> loaded;
  std::string history;
  auto path = paths.begin();
  const auto find = [&](const std::string& name) {
    return name.size() <= kLongestName && name.find('\0') == name.npos ? func_lookup(asl, name.c_str(), 0) : nullptr;
  };
  for (const auto& [name, call] : input.calls) {
    while (find(name) == nullptr && path != paths.end()) history += load_library(asl, *path++, loaded);
    func_info* function = find(name);
    if (function == nullptr) {
      throw InputError(
          fmt::format("The imported function {} is not loaded.{} Put the path of its library in the "
                      "environment variable AMPLFUNC, one path to a line; AMPL's `load` and Pyomo's "
                      "ExternalFunction do that themselves.",
                      name, history));
    }
    check_arguments(*call, *function);
    if (function->funcp != intercept) {
      function->funcinfo = &imports_.emplace_back(Import{this, name, function->funcp, function->funcinfo});
      function->funcp = intercept;
    }
    const Import& import = *static_cast<const Import*>(function->funcinfo);
    if (auto own = shipped_call(reinterpret_cast<void*>(import.function), import.data, *call))
      known[call] = std::move(own);
  }
}

void ImportedFunctions::rethrow_failure() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

CallSite& ImportedFunctions::site_of(const Import& import, const arglist& call) {
  CallSite*& site = site_by_call_[&call];
  if (site != nullptr) return *site;
  site = &sites.emplace_back(CallSite{import.name, call.derivs != nullptr});
  for (int k = 0; k < call.n; ++k) {
    if (call.at[k] >= 0) site->positions.push_back(k + 1);
  }
  arglist own = call;
  own.funcinfo = import.data;
  site->verified.resize(call.nr);
  site->call = [&import, &verified = site->verified, own](Point arguments, bool checking) mutable {
    Vector unset(arguments.size());
    for (int k = 0; k < unset.size(); ++k) unset[k] = checking || verified[k] ? 0 : kNaN;
    return invoke(import.name, import.function, own, arguments, std::move(unset));
  };
  return *site;
}

// No exception may pass through ASL, so a failure is kept until the evaluation is over.
double ImportedFunctions::intercept(arglist* call) noexcept {
  const Import& import = *static_cast<const Import*>(call->funcinfo);
  ImportedFunctions& self = *import.owner;
  if (self.failure_) return kNaN;
  try {
    CallSite& site = self.site_of(import, *call);
    Sample sample = site.call(Point(call->ra, call->nr), self.checking);
    check_repeatable(import.name, site.first, sample);
    check_repeatable(import.name, site.last, sample);
    if (call->derivs != nullptr) std::ranges::copy(sample.slopes, call->derivs);
    if (!site.first) site.first = sample;
    site.last = std::move(sample);
    return site.last->value;
  } catch (...) {
    self.failure_ = std::current_exception();
    return kNaN;
  }
}

}  // namespace drmax::nl
