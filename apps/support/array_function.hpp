// A caller's function in place of a formula. It is fast only on many points at once, while our
// loops ask for one at a time. So a long loop is rehearsed first, to learn which points it will ask
// for.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

namespace anechoic::app {

class ArrayFunction {
 public:
  /// One value for each parameter, and then zeros.
  using Arguments = std::array<double, 8>;
  /// Takes a column for each parameter, and returns one of the same length.
  using Call = std::function<std::vector<double>(std::vector<std::vector<double>>)>;

  ArrayFunction(std::vector<std::string> parameters, Call call);
  ~ArrayFunction();
  ArrayFunction(const ArrayFunction&) = delete;
  ArrayFunction& operator=(const ArrayFunction&) = delete;

  static bool any_exists();

  const std::vector<std::string>& parameters() const { return parameters_; }
  /// A point that was not rehearsed costs a call of its own.
  double operator()(const Arguments& arguments);

 private:
  friend void rehearse(const std::function<void()>& job);

  struct Hash {
    std::size_t operator()(const Arguments& arguments) const;
  };

  std::vector<double> call(const std::vector<Arguments>& points) const;

  std::vector<std::string> parameters_;
  Call call_;
  std::unordered_map<Arguments, double, Hash> known_;
};

/// Runs a job that has no effects, with stand-in values, and then has the values that it asked for
/// at hand. It does nothing unless an ArrayFunction exists.
void rehearse(const std::function<void()>& job);

/// Calls take(item, ask(item)) for each item that each(visit) visits, in their order. `ask` has no
/// effects.
template <class Item, class Each, class Ask, class Take>
void in_batches(const Each& each, const Ask& ask, const Take& take) {
  if (!ArrayFunction::any_exists()) return each([&](const Item& item) { take(item, ask(item)); });
  constexpr std::size_t batch = 4096;
  std::vector<Item> items;
  const auto flush = [&] {
    rehearse([&] {
      for (const Item& item : items) ask(item);
    });
    for (const Item& item : items) take(item, ask(item));
    items.clear();
  };
  each([&](const Item& item) {
    items.push_back(item);
    if (items.size() == batch) flush();
  });
  flush();
}

}  // namespace anechoic::app
