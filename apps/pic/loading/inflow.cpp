#include <algorithm>
#include <anechoic/apps/pic/loading/inflow.hpp>

namespace anechoic::pic {

Inflow::Inflow(const SpeciesSettings& settings, const Context& context)
    : context_(context),
      window_(*context.window),
      courant_(context.dt / context.grid.cell_size[0]) {
  const auto [least, most] = settings.velocity_range();
  speeds_ = {least * courant_, most * courant_};
}

double Inflow::lead(std::int64_t cell, double part, double speed, std::int64_t step) const {
  return static_cast<double>(cell - context_.grid.cells[0] - window_.offset_at(step)) + part +
         speed * static_cast<double>(step);
}

// The window moves by whole cells, so the lead does not fall steadily. Each jump is as far as it
// surely stays positive.
std::int64_t Inflow::entry_step(std::int64_t cell, double part, double speed) const {
  for (std::int64_t step = 1; step <= window_.last_step;) {
    const double ahead = lead(cell, part, speed, step);
    if (ahead < 0) return step;
    const auto now = static_cast<double>(step);
    const bool moving = now >= window_.start && now < window_.stop && window_.speed > 0;
    const double closing = (moving ? window_.speed : 0) - speed;
    const double safe = ahead - (moving ? 1 : 0);
    const double phase_ends =
        now < window_.start ? window_.start : (moving ? window_.stop : HUGE_VAL);
    const double jump = safe < 0 ? 0 : (closing > 0 ? safe / closing : HUGE_VAL);
    step += static_cast<std::int64_t>(std::clamp(std::min(jump, phase_ends - now), 1.0, 1e15));
  }
  return never;
}

void Inflow::visit(const LatticeLoader& loader, std::int64_t cell, std::int64_t step,
                   std::vector<Particle>* now) {
  std::int64_t next = never;
  // Neighbouring sites mostly share their place along x and their speed.
  std::array<double, 2> known{-1, 0};
  std::int64_t entry = never;
  loader.for_sites(cell, now != nullptr, [&](const std::vector<Site>& sites) {
    std::vector<Site> entering;
    for (Site site : sites) {
      const auto& [ux, uy, uz] = site.particle.u;
      const double speed = courant_ * ux / std::hypot(1.0, std::hypot(ux, uy, uz));
      if (known != std::array{site.part, speed}) entry = entry_step(cell, site.part, speed);
      known = {site.part, speed};
      if (entry > step || (entry == step && now == nullptr)) next = std::min(next, entry);
      if (entry != step || now == nullptr) continue;
      const double inside = lead(cell, site.part, speed, step);
      if (loader.place(site, context_.grid.cells[0] + static_cast<int>(std::floor(inside)),
                       inside - std::floor(inside), window_.offset_at(step)))
        entering.push_back(site);
    }
    if (now != nullptr) loader.finish(entering, *now);
  });
  if (next != never) due_.emplace(next, cell);
}

std::vector<Particle> Inflow::arrivals(const LatticeLoader& loader, std::int64_t step) {
  std::vector<Particle> particles;
  const int cells = context_.grid.cells[0];
  // A particle enters less than two cells deep.
  if (home_of(context_.domain).clipped(0, cells - 2, cells + 1).empty()) return particles;
  // The plane from which a particle of this speed is now at the front.
  const auto origin_of = [&](double speed) {
    return cells + window_.offset_at(step) -
           static_cast<std::int64_t>(speed * static_cast<double>(step));
  };
  constexpr int margin = 4;
  if (!next_cell_) next_cell_ = std::max<std::int64_t>(cells, origin_of(speeds_[1]) - margin);
  for (; *next_cell_ <= origin_of(speeds_[0]) + 1; ++*next_cell_)
    visit(loader, *next_cell_, step, nullptr);
  while (!due_.empty() && due_.begin()->first == step) {
    const std::int64_t cell = due_.begin()->second;
    due_.erase(due_.begin());
    visit(loader, cell, step, &particles);
  }
  return particles;
}

}  // namespace anechoic::pic
