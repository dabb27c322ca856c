#include "nlreader/asl_objective.h"

#include <stdio_ext.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdio>
#include <utility>

#include "nlreader/opcodes.h"

// Last, because its macros take many common names.
#define NO_STDIO1
#include <nlp.h>
#undef exit

// The numbers that ASL gives to its operators differ between releases. Debian's has no header that lists them.
#if __has_include(<opcode.hd>)
#include <opcode.hd>
#else
enum { OP1POW = 76, OPCPOW = 78, OPNUM = 80, N_OPS = 83 };
#endif

namespace {
thread_local std::jmp_buf* escape = nullptr;
}  // namespace

// Takes the place of ASL's own, which ends the process. Given sound input, ASL calls it only when memory runs out.
extern "C" __attribute__((visibility("default"))) void mainexit_ASL(int status) {
  if (escape != nullptr) std::longjmp(*escape, 1);
  std::exit(status);
}

namespace drmax::nl {
namespace {

// `call_asl` must hold nothing that has a destructor.
template <typename Work>
void without_exit(Work call_asl) {
  std::jmp_buf here;
  if (setjmp(here) != 0) {
    escape = nullptr;
    throw std::bad_alloc();
  }
  escape = &here;
  call_asl();
  escape = nullptr;
}

// Where a slope does not exist, as for sqrt at 0, ASL leaves the old one in place and gives up the whole gradient.
// With NaN in its place, only the variables below this operation lose their partial derivatives.
template <Op kOp>
real with_unknown_slope(expr* operation) {
  constexpr int kOpcode = opcode_of(kOp);
  operation->dL = kNaN;
  return r_ops_ASL[kOpcode](operation);
}

// ASL's own has that fault too, and takes an underflow for an error.
real power(expr* operation) {
  const double base = operation->L.e->op(operation->L.e);
  const double exponent = operation->R.e->op(operation->R.e);
  const double value = std::pow(base, exponent);
  if (!std::isfinite(value)) introuble2_ASL(cur_ASL, "pow", base, exponent, 1);
  operation->dL = exponent == 0 ? 0 : exponent * (std::isnormal(value) ? value / base : std::pow(base, exponent - 1));
  if (operation->R.e->op != f_OPNUM) operation->dR = base == 0 && exponent > 0 ? 0 : value * std::log(base);
  errno = 0;  // or ASL blames its next operation
  return value;
}

efunc** operator_table() {
  static auto table = [] {
    std::array<efunc*, N_OPS> operators{};
    std::copy_n(r_ops_ASL, N_OPS, operators.begin());
    operators[opcode_of(Op::kPower)] = operators[OP1POW] = operators[OPCPOW] = power;
    operators[opcode_of(Op::kSqrt)] = with_unknown_slope<Op::kSqrt>;
    operators[opcode_of(Op::kAsin)] = with_unknown_slope<Op::kAsin>;
    operators[opcode_of(Op::kAcos)] = with_unknown_slope<Op::kAcos>;
    operators[opcode_of(Op::kAcosh)] = with_unknown_slope<Op::kAcosh>;
    return operators;
  }();
  return table.data();
}

// What jac0dim() would set from a header. That function reads only from a named file.
void set_header(ASL_fg* asl, const AslInput& input) {
  n_var = asl->i.n_var0 = asl->i.n_var1 = nlvo = c_vars = o_vars = input.variables;
  n_obj = nlo = asl->i.nlo0 = 1;
  nZo = nzo = input.variables;
  nfunc = input.functions;
  como1 = input.defined_variables;
  x0len = input.variables * sizeof(real);
  x0kind = ASL_first_x;
  binary_nl = 1;
  xscanf = bscanf;
  asl->i.opfmt = "%d";
  static std::array<char, sizeof "objective"> name{"objective"};
  filename = name.data();
  asl->I.r_ops_ = operator_table();
}

// Bytes in memory as a stream, which ends early at a limit.
struct Source {
  std::string_view rest;
  const Limits& limits;
  std::optional<Halt> halt;

  static ssize_t read(void* cookie, char* buffer, std::size_t size) {
    Source& self = *static_cast<Source*>(cookie);
    try {
      self.limits.check();
    } catch (const Halt& halt) {
      self.halt = halt;
      self.rest = {};
    }
    const std::size_t count = self.rest.copy(buffer, size);
    self.rest.remove_prefix(count);
    return static_cast<ssize_t>(count);
  }
};

// Keeps ASL from printing about a stream that we have ended ourselves.
class Silence {
 public:
  Silence() : sink_(fopencookie(nullptr, "w", {})), saved_(std::exchange(Stderr, sink_ != nullptr ? sink_ : Stderr)) {}
  Silence(const Silence&) = delete;
  ~Silence() {
    Stderr = saved_;
    if (sink_ != nullptr) std::fclose(sink_);
  }

 private:
  FILE* sink_;
  FILE* saved_;
};

void read_into(ASL* asl, std::string_view bytes, const Limits& limits) {
  Source source{bytes, limits};
  FILE* stream = fopencookie(&source, "r", {.read = Source::read});
  if (stream == nullptr) throw std::bad_alloc();
  __fsetlocking(stream, FSETLOCKING_BYCALLER);
  const Silence silence;
  int error = 0;
  without_exit([&] { error = fg_read_ASL(asl, stream, ASL_return_read_err); });
  if (error != 0) std::fclose(stream);  // otherwise ASL has closed it
  if (source.halt) throw Halt(*source.halt);
  if (error != 0) throw Halt{Status::kFailed, "ASL could not read the objective. This is a fault in drmax."};
}

}  // namespace

std::unique_lock<std::recursive_mutex> lock_asl() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

long asl_version() { return ASLdate_ASL; }

// The operator of constants is among the last, so any change of the numbering moves it.
bool asl_fits_its_headers() { return std::find(r_ops_ASL, r_ops_ASL + N_OPS, f_OPNUM) == r_ops_ASL + OPNUM; }

void AslObjective::Free::operator()(ASL* asl) const {
  const auto lock = lock_asl();
  ASL_free(&asl);
}

AslObjective::AslObjective(const AslInput& input, std::span<const std::string> libraries, const Limits& limits) {
  if (!asl_fits_its_headers()) {
    throw Halt{Status::kFailed,
               "The ASL library numbers its operators differently from the headers with which drmax was compiled. "
               "Build drmax again, with that library's own opcode.hd beside asl.h."};
  }
  const auto lock = lock_asl();
  without_exit([&] { asl_.reset(ASL_alloc(ASL_read_fg)); });
  set_header(reinterpret_cast<ASL_fg*>(asl_.get()), input);
  if (input.functions > 0) imported_functions_.load(asl_.get(), input, libraries);
  read_into(asl_.get(), input.bytes, limits);
}

double AslObjective::evaluate(Point x, std::span<double> gradient) {
  const auto lock = lock_asl();
  auto* asl = reinterpret_cast<ASL_fg*>(asl_.get());
  real* point = const_cast<real*>(x.data());  // ASL only reads it
  real value = kNaN;
  fint error = 0;
  without_exit([&] {
    x0kind = ASL_first_x;  // after an error, ASL would take its half-done work at the same point for done
    value = objval(0, point, &error);
    if (asl->i.Derrs != nullptr) deriv_errclear_ASL(&asl->i);
    if (error == 0 && !gradient.empty()) objgrd(0, point, gradient.data(), &error);
  });
  imported_functions_.rethrow_failure();
  const bool defined = error == 0 && std::isfinite(value);
  for (double& slope : gradient) slope = defined && std::isfinite(slope) ? slope : kNaN;
  return defined ? value : kNaN;
}

}  // namespace drmax::nl
