#include "python/binding/calls.h"

#include "functions/best_offer.h"
#include "functions/data_function.h"
#include "nlreader/shipped_call.h"

namespace drmax::python {
namespace {

// It sorts a client's offers when they are asked for.
class FacilityLocation final : public KnownCall {
 public:
  FacilityLocation(Point benefits, std::size_t clients, const std::ptrdiff_t* firsts, const std::ptrdiff_t* sites)
      : benefits_(benefits), clients_(clients), firsts_(firsts), sites_(sites) {
    is_multilinear = true;
    if (firsts == nullptr) table = benefits;
  }

  double evaluate(Point p, std::span<double> gradient) const override {
    std::ranges::fill(gradient, 0.0);
    const bool is_whole = std::ranges::all_of(p, [](double chance) { return chance == 0 || chance == 1; });
    std::vector<Entry> offers;
    double total = 0;
    for (std::size_t client = 0; client < clients_; ++client) {
      if (!is_whole) offers_to(client, {}, offers);
      total += is_whole ? best_open(client, p, gradient)
                        : functions::expected_best<Entry>(offers, &Entry::column, &Entry::value, p, gradient);
    }
    return total;
  }

  [[nodiscard]] std::size_t clients() const override { return clients_; }

  void offers_to(std::size_t client, const std::vector<bool>& closed, std::vector<Entry>& offers) const override {
    offers.clear();
    visit(client, [&](int site, double benefit) {
      if (benefit > 0 && (closed.empty() || !closed[site])) offers.push_back({site, benefit});
    });
    std::ranges::sort(
        offers, [](Entry a, Entry b) { return a.value > b.value || (a.value == b.value && a.column < b.column); });
  }

 private:
  template <typename Visit>
  void visit(std::size_t client, Visit visit_offer) const {
    if (firsts_ != nullptr) {
      for (auto k = firsts_[client]; k < firsts_[client + 1]; ++k)
        visit_offer(static_cast<int>(sites_[k]), benefits_[k]);
      return;
    }
    const Point line = benefits_.subspan(client * (benefits_.size() / clients_), benefits_.size() / clients_);
    for (int site = 0; site < line.size(); ++site) visit_offer(site, line[site]);
  }

  // At a whole point, nothing needs sorting.
  double best_open(std::size_t client, Point p, std::span<double> gradient) const {
    Entry best{-1, 0};
    double second = 0;
    visit(client, [&](int site, double benefit) {
      if (p[site] == 0) return;
      second = std::max(second, std::min(best.value, benefit));
      if (benefit > best.value) best = {site, benefit};
    });
    visit(client, [&](int site, double benefit) { gradient[site] += std::max(0.0, benefit - best.value); });
    if (best.column >= 0) gradient[best.column] += best.value - second;
    return best.value;
  }

  Point benefits_;
  std::size_t clients_;
  const std::ptrdiff_t* firsts_;  // null for a full table
  const std::ptrdiff_t* sites_;
};

}  // namespace

std::shared_ptr<const KnownCall> facility_location(const Table& benefits) {
  return std::make_shared<FacilityLocation>(Point(benefits.data(), benefits.size()), benefits.shape(0), nullptr,
                                            nullptr);
}

std::shared_ptr<const KnownCall> facility_location(const Array<std::ptrdiff_t>& firsts,
                                                   const Array<std::ptrdiff_t>& sites, const Array<double>& benefits) {
  return std::make_shared<FacilityLocation>(Point(benefits.data(), benefits.size()), firsts.size() - 1, firsts.data(),
                                            sites.data());
}

std::shared_ptr<const KnownCall> criterion_of(Criterion criterion, const Table& matrix) {
  const Point entries(matrix.data(), matrix.size());
  const auto items = static_cast<int>(matrix.shape(0));
  return nl::known_call(functions::description_of(
      criterion == Criterion::kEntropy
          ? functions::softmax_of(entries, items)
          : functions::information_of(
                entries, items,
                criterion == Criterion::kLogDet ? functions::Table::kLogDet : functions::Table::kTraceInverse)));
}

}  // namespace drmax::python
