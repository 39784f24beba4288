#include <anechoic/apps/output/probes.hpp>
#include <limits>

namespace anechoic::app {
namespace {

constexpr int coordinates = 3;

bool in_window(const Point& x, const Grid& grid) {
  const double cells = (x[0] - grid.origin[0]) / grid.cell_size[0];
  return cells > -1e-9 && cells < grid.cells[0] + 1e-9;
}

}  // namespace

std::vector<std::string> probe_columns(const Settings& settings) {
  std::vector<std::string> columns{"x", "y", "z"};
  if (settings.maxwell) columns.insert(columns.end(), {"Ex", "Ey", "Ez", "Bx", "By", "Bz"});
  if (settings.envelope) columns.insert(columns.end(), {"A_re", "A_im"});
  return columns;
}

Probes::Probes(const RunContext& context, const Models& models)
    : settings_(context.settings),
      ranks_(context.ranks),
      models_(models),
      components_(static_cast<int>(probe_columns(settings_).size()) - coordinates) {
  const std::vector<Probe>& probes = settings_.output.probes;
  for (std::size_t n = 0; n < probes.size(); ++n) {
    auto group = std::find_if(groups_.begin(), groups_.end(), [&](const Group& one) {
      return one.every == probes[n].every && one.follows_window == probes[n].follows_window;
    });
    if (group == groups_.end())
      group = groups_.insert(group, {probes[n].every, probes[n].follows_window, {}});
    group->probes.push_back(n);
  }
  std::size_t values_a_step = 0;
  for (Group& group : groups_) {
    std::vector<double> positions;
    for (const std::size_t n : group.probes) {
      for (const Point& x : probes[n].points) positions.insert(positions.end(), x.begin(), x.end());
    }
    group.points = static_cast<int>(positions.size() / coordinates);
    group.positions = {"anechoic::probes::positions", positions.size()};
    group.positions.upload(Execution{}, positions.data(), positions.size());
    values_a_step += std::size_t{1} * group.points * components_;
  }
  constexpr std::size_t most_steps = 1024;
  constexpr std::size_t most_gathered = 1 << 20;
  values_ = {"anechoic::probes::values",
             std::max(values_a_step, std::min(most_steps * values_a_step, most_gathered))};
}

std::int64_t Probes::steps_to_next(std::int64_t step, std::int64_t limit) const {
  for (const Group& group : groups_) limit = steps_until(step, group.every, limit);
  return limit;
}

void Probes::gather(std::int64_t step) {
  for (const Group& group : groups_) {
    if (step % group.every != 0) continue;
    const Box values{{}, {group.points, components_, 1}};
    if (used_ + values.volume() > values_.size()) fetch();
    Gathering gathering{settings_.grid_at(group.follows_window ? 0 : step), group.points,
                        packed_array(group.positions.data(), values.spanning(1, 0, coordinates)),
                        packed_array(values_.data() + used_, values)};
    for (const auto& model : models_)
      gathering.values = gathering.values.moved(1, -model->gather(gathering));
    used_ += values.volume();
    gathered_.emplace_back(&group, step);
  }
}

void Probes::fetch() {
  if (gathered_.empty()) return wait_for_models();
  std::vector<double> values(std::exchange(used_, 0));
  values_.download(Execution{}, values.data(), values.size());
  values = ranks_.sum(std::move(values));
  const double* next = values.data();
  for (const auto& [group, step] : std::exchange(gathered_, {})) {
    for (const std::size_t probe : group->probes) {
      if (ranks_.rank() == 0) readings_.push_back(reading(probe, step, next));
      next += settings_.output.probes[probe].points.size() * components_;
    }
  }
}

ProbeReading Probes::reading(std::size_t probe, std::int64_t step, const double* values) const {
  const Probe& given = settings_.output.probes[probe];
  const Grid grid = settings_.grid_at(step);
  std::vector<double> background(components_);
  if (const auto& maxwell = settings_.maxwell) {
    std::copy_n(maxwell->background_e.begin(), 3, background.begin());
    std::copy_n(maxwell->background_b.begin(), 3, background.begin() + 3);
  }
  ProbeReading result{probe, step, {}};
  for (Point x : given.points) {
    if (given.follows_window) x[0] += grid.origin[0] - settings_.grid.origin[0];
    std::vector<double>& row = result.rows.emplace_back(x.begin(), x.end());
    for (int c = 0; c < components_; ++c, ++values) {
      row.push_back(in_window(x, grid) ? *values + background[c]
                                       : std::numeric_limits<double>::quiet_NaN());
    }
  }
  return result;
}

}  // namespace anechoic::app
