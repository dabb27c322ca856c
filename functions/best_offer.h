#pragma once

#include <span>
#include <vector>

namespace drmax::functions {

// A client's expected best offer, if site j is open with the chance p[j]. Each offer is a site and its benefit, the
// best first. Adds the derivatives to `gradient`.
//
// With rest_k the expected best of the offers from k on, rest_k = p_k benefit_k + (1 - p_k) rest_(k+1). Offer k matters
// only if all better sites are closed. Nothing is divided, so p may be 0 or 1.
template <typename Offer>
double expected_best(std::span<const Offer> offers, int Offer::*site, double Offer::*benefit, std::span<const double> p,
                     std::span<double> gradient) {
  thread_local std::vector<double> better_closed;
  better_closed.assign(offers.size() + 1, 1.0);
  for (std::size_t k = 0; k < offers.size(); ++k) better_closed[k + 1] = better_closed[k] * (1 - p[offers[k].*site]);
  double rest = 0;
  for (std::size_t k = offers.size(); k-- > 0;) {
    gradient[offers[k].*site] += better_closed[k] * (offers[k].*benefit - rest);
    rest += p[offers[k].*site] * (offers[k].*benefit - rest);
  }
  return rest;
}

}  // namespace drmax::functions
