// The expected benefit of each client's best open site, summed over the clients, if site j is open with probability
// p_j.

#include <algorithm>
#include <vector>

#include "functions/best_offer.h"
#include "functions/csv/sheet.h"
#include "functions/data_error.h"
#include "functions/data_function.h"

namespace drmax::functions {
namespace {

class FacilityLocation : public MultilinearFunction {
 public:
  explicit FacilityLocation(const Sheet& sheet) {
    offers_.reserve(sheet.values.size() - std::ranges::count(sheet.values, 0));
    for (int i = 0; i < sheet.rows(); ++i) add_client(sheet.row(i), sheet.lines[i]);
  }

  void describe(Description& description) const override {
    MultilinearFunction::describe(description);
    description.clients = firsts_.size() - 1;
    description.firsts = firsts_.data();
    description.offers = offers_.data();
  }

 private:
  void add_client(Point benefits, int line) {
    for (int site = 0; site < std::ssize(benefits); ++site) {
      if (benefits[site] < 0) {
        throw DataError(
            "line {} has the negative benefit {} for site {}; a client with no open site gets 0, so add a "
            "constant to the row, or write 0",
            line, benefits[site], site + 1);
      }
      if (benefits[site] > 0) offers_.push_back({benefits[site], site});
    }
    std::ranges::stable_sort(std::span(offers_).subspan(firsts_.back()), std::greater(), &Offer::benefit);
    firsts_.push_back(offers_.size());
  }

  double value_and_gradient(Point p, std::span<double> gradient) const override {
    std::ranges::fill(gradient, 0.0);
    double total = 0;
    for (std::size_t client = 1; client < firsts_.size(); ++client) {
      const auto offers = std::span(offers_).first(firsts_[client]).subspan(firsts_[client - 1]);
      total += expected_best(offers, &Offer::site, &Offer::benefit, p, gradient);
    }
    return total;
  }

  std::vector<std::size_t> firsts_{0};
  std::vector<Offer> offers_;  // of each client, the best first
};

}  // namespace

std::unique_ptr<DataFunction> read_facility_location(const DataFile& file, int arguments) {
  const Sheet sheet = read_sheet(
      file, {{arguments},
             fmt::format("the call has {} sites; give a column for each site and a row for each client", arguments)});
  return std::make_unique<FacilityLocation>(sheet);
}

}  // namespace drmax::functions
