#include <anechoic/apps/output/build_description.hpp>
#include <anechoic/apps/output/summary.hpp>
#include <anechoic/apps/plan/footprint.hpp>
#include <cmath>
#include <nlohmann/json.hpp>

namespace anechoic::app {
namespace {

using Json = nlohmann::ordered_json;

constexpr int summary_format = 1;
constexpr std::array status_names{"running", "stopped", "finished", "failed"};

Json nested(const Resolved& resolved) {
  Json tree;
  for (const auto& [pointer, value] : resolved) {
    Json& slot = tree[Json::json_pointer(pointer)];
    std::visit([&](const auto& typed) { slot = typed; }, value);
    const double* number = std::get_if<double>(&value);
    if (number != nullptr && std::abs(*number) < 1e15 && *number == std::round(*number)) {
      slot = static_cast<std::int64_t>(*number);
    }
  }
  return tree;
}

Json describe(const PlannedLayer& layer) {
  Json entry{
      {"solver", name_of(layer.solver)},
      {"face", layer.face},
      {"cells", layer.shape.cells},
      {"frequencies", {layer.expected.band.min_frequency, layer.expected.band.max_frequency}},
      {"angles",
       {layer.expected.band.min_angle * 180 / pi, layer.expected.band.max_angle * 180 / pi}},
      {"predicted_reflection", layer.worst_reflection()},
      {"predicted_echo", layer.predicted_echo()},
      {"alpha", layer.alpha()}};
  if (const auto* tabulated = layer.profile.target<pml::TabulatedWithKappa>()) {
    entry["sigma"] = tabulated->table.sigma;
    entry["kappa_per_sigma"] = tabulated->kappa_per_sigma;
  }
  if (const auto* p = layer.profile.target<pml::Polynomial>()) {
    entry["polynomial"] = {{"sigma_max", p->sigma_max},
                           {"sigma_order", p->sigma_order},
                           {"kappa_max", p->kappa_max},
                           {"kappa_order", p->kappa_order},
                           {"alpha", p->alpha}};
  }
  return entry;
}

}  // namespace

double physical_cells(const Grid& grid) {
  return 1.0 * grid.cells[0] * grid.cells[1] * (grid.dimensions() == 3 ? grid.cells[2] : 1);
}

double RunRecord::mcells_per_second(const Grid& grid) const {
  if (step == first_step) return 0;
  return physical_cells(grid) * static_cast<double>(step - first_step) / stepping_seconds / 1e6;
}

double RunRecord::mparticles_per_second() const {
  return step == first_step ? 0 : particle_steps / stepping_seconds / 1e6;
}

std::string summary_json(const Settings& settings, const LayerPlan& layers,
                         const RunRecord& record) {
  Json summary{{"format", summary_format},
               {"status", status_names.at(static_cast<std::size_t>(record.status))},
               {"first_step", record.first_step},
               {"last_step", record.step},
               {"ranks", record.ranks},
               {"dt_limit", settings.dt_limit},
               {"field_bytes", footprint(settings, layers)},
               {"settings", nested(settings.resolved)},
               {"layers", Json::array()},
               {"warnings", settings.warnings}};
  for (const PlannedLayer& layer : layers) summary["layers"].push_back(describe(layer));
  for (const auto& [name, value] : describe_build()) summary["build"][name] = value;
  summary["timings"] = {{"setup_seconds", record.setup_seconds},
                        {"stepping_seconds", record.stepping_seconds},
                        {"output_seconds", record.output_seconds},
                        {"mcells_per_second", record.mcells_per_second(settings.grid)},
                        {"mparticles_per_second", record.mparticles_per_second()}};
  if (record.status == RunStatus::failed) summary["error"] = record.error;
  // Without its indentation the file needs no more room than it had, so it fits on a full disk.
  return summary.dump(record.status == RunStatus::failed ? 0 : 2, ' ', false,
                      Json::error_handler_t::replace) +
         "\n";
}

}  // namespace anechoic::app
