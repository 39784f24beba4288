// A function of a few variables that a user gives: as text in a deck, as a Python function, or made
// of other such functions. Calling Python for each point is slow, so all of them are sampled on
// many points at once.
#pragma once

#include <array>
#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace anechoic::app {

/// Copies share their kernel, and one thread uses it at a time.
class Formula {
 public:
  /// The usual point, such as (x, y, z, t).
  using Arguments = std::array<double, 4>;

  /// Enough points to hide the cost of calling Python, and few enough to stay in the cache.
  static constexpr std::size_t batch_size = 4096;

  /// A view of points, each with the formula's variables in their order.
  struct Points {
    template <std::size_t Width>
    Points(const std::vector<std::array<double, Width>>& all)
        : first(all.empty() ? nullptr : all[0].data()), count(all.size()), width(Width) {}
    template <std::size_t Width>
    explicit Points(const std::array<double, Width>& one)
        : first(one.data()), count(1), width(Width) {}

    const double* operator[](std::size_t n) const { return first + n * width; }

    const double* first;
    std::size_t count;
    std::size_t width;
  };

  /// Writes one value for each point.
  using Kernel = std::function<void(const Points&, double* out)>;

  Formula() = default;
  explicit Formula(double value) : value_(value) {}
  /// `used` has a bit for each variable that the kernel reads; without any, this is a constant.
  /// Errors name the variables by `names`, and the key by `where`.
  Formula(Kernel kernel, int used, std::vector<std::string> names = {"x", "r"},
          std::string where = "", std::string definition = "");

  /// Gives `out` one value for each point. Throws InputError, naming key and point, for the first
  /// that is not finite. To spare a formula a point, leave the point out.
  void evaluate(const Points& points, std::vector<double>& out) const;
  /// evaluate() on a single point, for a constant or where points come singly, as time steps do.
  double operator()(const Arguments& at = {}) const;

  /// The same formula, with 0 wherever it is not finite.
  Formula or_zero() const { return with(NotFinite::zero); }
  /// The same formula, which returns values that are not finite as they are.
  Formula unchecked() const { return with(NotFinite::keep); }
  /// What this formula makes of a value of unchecked() at a point: the value, 0 or an InputError.
  double checked(const double* at, double value) const;

  int used() const { return constant() ? 0 : shared_->used; }
  bool uses(std::size_t variable) const { return (used() >> variable & 1) != 0; }
  bool constant() const { return shared_ == nullptr; }
  bool zero() const { return constant() && value_ == 0; }
  /// The text and the values of its constants, as checkpoints hold them; empty for a constant.
  std::string definition() const { return constant() ? "" : shared_->definition; }

  /// Throws InputError about the value at a point.
  [[noreturn]] void refuse(const double* at, const std::string& why) const;
  /// Throws InputError that names the key.
  [[noreturn]] void refuse(const std::string& why) const;

 private:
  enum class NotFinite { refuse, zero, keep };

  struct Shared {
    Kernel kernel;
    int used;
    std::vector<std::string> names;
    std::string definition;
  };

  Formula with(NotFinite rule) const;

  std::shared_ptr<const Shared> shared_;
  double value_ = 0;
  NotFinite not_finite_ = NotFinite::refuse;
  std::string where_;
};

/// While one lives, Formula::evaluate() on this thread gives zeros where it would throw, and keeps
/// its first exception.
class DeferredFailure {
 public:
  explicit DeferredFailure(std::exception_ptr& first);
  ~DeferredFailure();
  DeferredFailure(const DeferredFailure&) = delete;
  DeferredFailure& operator=(const DeferredFailure&) = delete;
};

/// a + of_b(b), or without `of_b`, a + b.
Formula sum_of_formulas(const Formula& a, const Formula& b,
                        const std::function<double(double)>& of_b = {});

/// Calls take(batch) with the items that each(visit) visits, in their order and a few thousand at a
/// time.
template <class Item, class Each, class Take>
void for_each_batch(const Each& each, const Take& take) {
  std::vector<Item> batch;
  each([&](const Item& item) {
    batch.push_back(item);
    if (batch.size() < Formula::batch_size) return;
    take(batch);
    batch.clear();
  });
  if (!batch.empty()) take(batch);
}

}  // namespace anechoic::app
