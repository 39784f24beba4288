// Levenberg–Marquardt on log σ, for the sum of the squared echoes. Between its rounds each
// channel's share of the sum grows with its echo (Lawson), which leads towards the minimax.
#include <algorithm>
#include <anechoic/pml/detail/minimax.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <cmath>
#include <numeric>

namespace anechoic::pml::detail {
namespace {

using Numbers = std::vector<double>;

/// Solves (matrix + damping) x = right by Cholesky's factors. Only the lower triangle is read.
class DampedSystem {
 public:
  DampedSystem(Numbers matrix, std::size_t size, double damping)
      : size_(size), factor_(std::move(matrix)) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const double rest = row(i)[j] - std::inner_product(row(i), row(i) + j, row(j), 0.0);
        factor_[i * size + j] = i == j ? std::sqrt(rest + damping) : rest / row(j)[j];
      }
    }
  }

  Numbers solve(Numbers x) const {
    for (std::size_t i = 0; i < size_; ++i)
      x[i] = (x[i] - std::inner_product(row(i), row(i) + i, x.begin(), 0.0)) / row(i)[i];
    for (std::size_t i = size_; i-- > 0;) {
      x[i] /= row(i)[i];
      for (std::size_t j = 0; j < i; ++j) x[j] -= row(i)[j] * x[i];
    }
    return x;
  }

 private:
  const double* row(std::size_t i) const { return &factor_[i * size_]; }

  std::size_t size_;
  Numbers factor_;
};

class Search {
 public:
  Search(const std::vector<Channel>& channels, const Tabulated& start)
      : channels_(channels),
        size_(start.sigma.size()),
        shares_(channels.size(), 1),
        now_(start),
        best_(start) {
    echoes_ = echoes_of(now_);
    least_ = largest(echoes_);
  }

  const Tabulated& best() const { return best_; }
  double least_echo() const { return least_; }

  /// Returns the fraction of the sum that is left.
  double step() {
    linearise();
    const double before = cost(echoes_);
    const Numbers downhill = project(echoes_);
    for (int attempt = 0; attempt < 12; ++attempt, damping_ *= 4) {
      const DampedSystem system(normal_, size_, damping_ * before);
      Numbers move = system.solve(downhill);
      // With too little damping, round-off can defeat the factorisation.
      if (!std::isfinite(std::accumulate(move.begin(), move.end(), 0.0))) continue;
      bend(move, system);
      const Tabulated trial = moved(move, 1);
      Numbers echoes = echoes_of(trial);
      if (!(cost(echoes) < before)) continue;
      now_ = trial;
      echoes_ = std::move(echoes);
      damping_ /= 3;
      if (largest(echoes_) < least_) {
        least_ = largest(echoes_);
        best_ = now_;
      }
      return cost(echoes_) / before;
    }
    damping_ = 1;
    return 1;
  }

  void reweight() {
    const double worst = largest(echoes_);
    for (std::size_t n = 0; n < shares_.size(); ++n)
      shares_[n] *= std::hypot(echoes_[2 * n], echoes_[2 * n + 1]) / worst;
    const double most = *std::max_element(shares_.begin(), shares_.end());
    // No channel may be forgotten for good.
    for (double& share : shares_) share = std::max(share / most, 1e-3);
  }

 private:
  static Recurrence recurrence_of(const Tabulated& profile) {
    return Recurrence(sample_half_cells(profile, profile.cells()));
  }

  /// Real and imaginary parts in turn.
  Numbers echoes_of(const Tabulated& profile) const {
    Recurrence recurrence = recurrence_of(profile);
    Numbers echoes;
    echoes.reserve(2 * channels_.size());
    for (const Channel& channel : channels_) {
      const Complex echo = recurrence.echo(channel);
      echoes.insert(echoes.end(), {echo.real(), echo.imag()});
    }
    return echoes;
  }

  static double largest(const Numbers& echoes) {
    double most = 0;
    for (std::size_t n = 0; n < echoes.size(); n += 2)
      most = std::max(most, echoes[n] * echoes[n] + echoes[n + 1] * echoes[n + 1]);
    return std::sqrt(most);
  }

  double cost(const Numbers& echoes) const {
    double sum = 0;
    for (std::size_t n = 0; n < echoes.size(); ++n) sum += shares_[n / 2] * echoes[n] * echoes[n];
    return sum;
  }

  Tabulated moved(const Numbers& move, double fraction) const {
    Tabulated profile = now_;
    for (std::size_t i = 0; i < size_; ++i)
      profile.sigma[i] *= std::exp(std::clamp(fraction * move[i], -1.0, 1.0));
    return profile;
  }

  void linearise() {
    Recurrence recurrence = recurrence_of(now_);
    jacobian_.resize(echoes_.size() * size_);
    normal_.assign(size_ * size_, 0);
    for (std::size_t n = 0; n < channels_.size(); ++n) {
      recurrence.echo(channels_[n]);
      const std::vector<Complex>& slopes = recurrence.slopes(channels_[n]);
      double* const re = &jacobian_[2 * n * size_];
      double* const im = re + size_;
      for (std::size_t i = 0; i < size_; ++i) {
        re[i] = slopes[i + 1].real() * now_.sigma[i];
        im[i] = slopes[i + 1].imag() * now_.sigma[i];
      }
      for (std::size_t i = 0; i < size_; ++i) {
        const double a = shares_[n] * re[i];
        const double b = shares_[n] * im[i];
        for (std::size_t j = 0; j <= i; ++j) normal_[i * size_ + j] += a * re[j] + b * im[j];
      }
    }
  }

  /// Minus the gradient of half the cost, were these the echoes.
  Numbers project(const Numbers& echoes) const {
    Numbers sum(size_);
    for (std::size_t n = 0; n < echoes.size(); ++n) {
      const double pull = shares_[n / 2] * echoes[n];
      for (std::size_t i = 0; i < size_; ++i) sum[i] -= pull * jacobian_[n * size_ + i];
    }
    return sum;
  }

  /// The valley is narrow and curved, since echoes of order 1 cancel in it. This adds the second
  /// order of the path along it (Transtrum and Sethna's geodesic acceleration).
  void bend(Numbers& move, const DampedSystem& system) const {
    constexpr double probe = 0.1;
    Numbers curvature = echoes_of(moved(move, probe));
    for (std::size_t n = 0; n < curvature.size(); ++n) {
      const double slope = std::inner_product(move.begin(), move.end(), &jacobian_[n * size_], 0.0);
      curvature[n] = ((curvature[n] - echoes_[n]) / probe - slope) / probe;
    }
    const Numbers correction = system.solve(project(curvature));
    for (std::size_t i = 0; i < size_; ++i) move[i] += correction[i];
  }

  const std::vector<Channel>& channels_;
  std::size_t size_;
  Numbers shares_;
  Tabulated now_;
  Tabulated best_;
  Numbers echoes_;
  double least_ = 0;
  double damping_ = 1;
  Numbers jacobian_;
  Numbers normal_;
};

}  // namespace

Tabulated minimax(const std::vector<Channel>& channels, const Tabulated& start) {
  constexpr double round_off = 1e-13;
  constexpr int rounds = 8;
  // A count of work and not a clock, so that every machine takes the same path.
  constexpr double work = 3e6;
  const auto size = static_cast<double>(channels.size() * start.sigma.size());
  int steps_left = static_cast<int>(std::clamp(work / size, 30.0, 200.0));
  Search search(channels, start);
  for (int round = 0; round < rounds; ++round) {
    // The first round has the furthest to go.
    const int spare = round == 0 ? steps_left / 2 : steps_left - steps_left / (rounds - round);
    while (steps_left > spare && search.least_echo() > round_off) {
      --steps_left;
      if (search.step() > 0.99) break;
    }
    search.reweight();
  }
  return search.best();
}

}  // namespace anechoic::pml::detail
