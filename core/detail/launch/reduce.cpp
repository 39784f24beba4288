#include <anechoic/core/detail/launch/reduce.hpp>

namespace anechoic::detail {
namespace {

constexpr std::size_t most_results = 1024;

}  // namespace

Tallies::Tallies(const Execution& execution, std::size_t count)
    : execution_(execution), results_(most_results * sizeof(Tally)), totals_(count) {}

Tally* Tallies::next_result(std::size_t total) {
  if (total_of_result_.size() == most_results) totals();
  total_of_result_.push_back(total);
  return as_real_address(results_.as<Tally>()) + total_of_result_.size() - 1;
}

const std::vector<Tally>& Tallies::totals() {
  if (total_of_result_.empty()) return totals_;
  std::vector<Tally> results(total_of_result_.size());
  results_.bytes().download(execution_, results.data(), results.size() * sizeof(Tally));
  for (std::size_t n = 0; n < results.size(); ++n) totals_[total_of_result_[n]] += results[n];
  total_of_result_.clear();
  return totals_;
}

}  // namespace anechoic::detail
