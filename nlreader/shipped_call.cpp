#include "nlreader/shipped_call.h"

#include <dlfcn.h>

namespace drmax::nl {
namespace {

class ShippedCall final : public KnownCall {
 public:
  explicit ShippedCall(const functions::Description& description) : own_(description) {
    upper = own_.upper;
    is_multilinear = own_.is_multilinear != 0;
    if (own_.table == functions::Table::kLogDet) criterion = Criterion::kLogDet;
    if (own_.table == functions::Table::kTraceInverse) criterion = Criterion::kTraceInverse;
    if (own_.table == functions::Table::kSoftmax) criterion = Criterion::kEntropy;
    columns = {own_.entries, own_.entry_count};
  }
  ShippedCall(const ShippedCall&) = delete;
  ~ShippedCall() override { own_.release(own_.handle); }

  double evaluate(Point x, std::span<double> gradient) const override {
    return own_.evaluate(own_.handle, x.data(), gradient.data(), x.size());
  }
  [[nodiscard]] std::size_t clients() const override { return own_.clients; }
  void offers_to(std::size_t client, const std::vector<bool>& /*closed*/, std::vector<Entry>& offers) const override {
    offers.clear();
    for (std::size_t k = own_.firsts[client]; k < own_.firsts[client + 1]; ++k)
      offers.push_back({own_.offers[k].site, own_.offers[k].benefit});
  }

 private:
  functions::Description own_;
};

functions::Describe* describer_beside(void* function) {
  Dl_info place{};
  void* library = dladdr(function, &place) != 0 ? dlopen(place.dli_fname, RTLD_NOW | RTLD_NOLOAD) : nullptr;
  if (library == nullptr) return nullptr;
  void* entry = dlsym(library, functions::kDescribe);
  dlclose(library);  // it stays loaded for ASL
  return reinterpret_cast<functions::Describe*>(entry);
}

}  // namespace

std::shared_ptr<const KnownCall> known_call(const functions::Description& description) {
  return std::make_shared<ShippedCall>(description);
}

std::shared_ptr<const KnownCall> shipped_call(void* function, void* data, const Call& call) {
  functions::Describe* describe = describer_beside(function);
  std::vector<const char*> strings;
  int numbers = 0;
  for (const std::optional<std::string>& text : call.arguments) {
    if (text && numbers > 0) return nullptr;
    text ? strings.push_back(text->c_str()) : void(++numbers);
  }
  functions::Description description{};
  if (describe == nullptr ||
      describe(function, data, strings.data(), static_cast<int>(strings.size()), numbers, &description) == 0)
    return nullptr;
  return known_call(description);
}

}  // namespace drmax::nl
