// The expected benefit of each client's best open site, summed over the clients, if site j is open with probability
// p_j.

#include <algorithm>
#include <vector>

#include "functions/csv/sheet.h"
#include "functions/data_error.h"
#include "functions/data_function.h"

namespace drmax::functions {
namespace {

struct Offer {
  double benefit;
  int site;
};

// A client's offers, best first.
using Ranking = std::vector<Offer>;

class FacilityLocation : public MultilinearFunction {
 public:
  explicit FacilityLocation(std::vector<Ranking> clients) : clients_(std::move(clients)) {}

 private:
  // With rest_k the expected best of the offers from k on, rest_k = p_k benefit_k + (1 - p_k) rest_(k+1). Offer k
  // matters only if all better sites are closed. Nothing is divided, so p may be 0 or 1.
  double value_and_gradient(Point p, std::span<double> gradient) const override {
    std::ranges::fill(gradient, 0.0);
    std::vector<double> better_closed(p.size() + 1, 1.0);
    double total = 0;
    for (const Ranking& offers : clients_) {
      for (std::size_t k = 0; k < offers.size(); ++k) better_closed[k + 1] = better_closed[k] * (1 - p[offers[k].site]);
      double rest = 0;
      for (std::size_t k = offers.size(); k-- > 0;) {
        const auto [benefit, site] = offers[k];
        gradient[site] += better_closed[k] * (benefit - rest);
        rest += p[site] * (benefit - rest);
      }
      total += rest;
    }
    return total;
  }

  std::vector<Ranking> clients_;
};

Ranking rank_sites(Point benefits, int line) {
  Ranking offers;
  for (int site = 0; site < std::ssize(benefits); ++site) {
    if (benefits[site] < 0) {
      throw DataError(
          "line {} has the negative benefit {} for site {}; a client with no open site gets 0, so add a "
          "constant to the row, or write 0",
          line, benefits[site], site + 1);
    }
    if (benefits[site] > 0) offers.push_back({benefits[site], site});
  }
  std::ranges::stable_sort(offers, std::greater(), &Offer::benefit);
  return offers;
}

}  // namespace

std::unique_ptr<DataFunction> read_facility_location(const DataFile& file, int arguments) {
  const Sheet sheet = read_sheet(
      file, {{arguments},
             fmt::format("the call has {} sites; give a column for each site and a row for each client", arguments)});
  std::vector<Ranking> clients;
  clients.reserve(sheet.rows());
  for (int i = 0; i < sheet.rows(); ++i) clients.push_back(rank_sites(sheet.row(i), sheet.lines[i]));
  return std::make_unique<FacilityLocation>(std::move(clients));
}

}  // namespace drmax::functions
