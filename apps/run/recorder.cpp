#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/run/health.hpp>
#include <anechoic/apps/run/recorder.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <cmath>

namespace anechoic::app {

Recorder::Recorder(const RunContext& context, const Models& models, std::filesystem::path folder,
                   std::int64_t first_step)
    : settings_(context.settings),
      ranks_(context.ranks),
      models_(models),
      folder_(std::move(folder)) {
  std::vector<std::string> names;
  for (const Scalar& scalar : take_scalars()) names.push_back(scalar.name);
  on_first_rank(ranks_, [&] {
    for (const DumpSeries& dumps : settings_.output.series)
      std::filesystem::create_directories(series_folder(folder_, dumps.name));
    series_.emplace_back(folder_ / "scalars.csv", names, first_step);
    for (const Probe& probe : settings_.output.probes) {
      series_.emplace_back(folder_ / ("probe_" + probe.name + ".csv"), probe_columns(settings_),
                           first_step);
    }
  });
}

std::int64_t Recorder::steps_to_next(std::int64_t step, std::int64_t limit) const {
  const OutputSettings& output = settings_.output;
  for (const DumpSeries& series : output.series) limit = steps_until(step, series.every, limit);
  return steps_until(step, output.scalars_every, limit);
}

std::vector<Scalar> Recorder::take_scalars() {
  std::vector<Scalar> scalars = scalars_of(models_);
  for (const Scalar& scalar : scalars) {
    if (scalar.name == "particles") particles_ = scalar.value;
  }
  return scalars;
}

void Recorder::record_scalars(std::int64_t step) {
  if (std::exchange(last_row_, step) == step) return;
  std::vector<double> row;
  for (const Scalar& scalar : take_scalars()) row.push_back(scalar.value);
  if (!std::all_of(row.begin(), row.end(), [](double value) { return std::isfinite(value); })) {
    require_finite(models_, settings_, step, ranks_);
  }
  on_first_rank(ranks_, [&] { series_.front().append(step, settings_.time_at(step), {row}); });
}

void Recorder::dump(std::int64_t step, const DumpSeries& output) const {
  io::Dump contents{step, settings_.dt, settings_.units,  output.selection,
                    {},   {},           output.convention};
  for (const io::Mesh& mesh : meshes_of(models_)) {
    if (std::array{output.e, output.b, output.envelope}.at(static_cast<std::size_t>(mesh.quantity)))
      contents.meshes.push_back(mesh);
  }
  for (const auto& model : models_) {
    for (const io::Mesh& mesh : model->densities(output)) contents.meshes.push_back(mesh);
  }
  contents.extend = [&](const io::Node& file, const io::Node& iteration) {
    for (const auto& model : models_) model->extend_dump(file, iteration, output);
  };
  io::write_dump(series_folder(folder_, output.name), ranks_, contents);
}

void Recorder::record(std::int64_t step, bool last, const std::vector<ProbeReading>& readings) {
  const OutputSettings& output = settings_.output;
  if (!output.probes.empty()) {
    on_first_rank(ranks_, [&] {
      for (const ProbeReading& one : readings)
        series_[one.probe + 1].append(one.step, settings_.time_at(one.step), one.rows);
    });
  }
  if (last || step % output.scalars_every == 0) record_scalars(step);
  for (const DumpSeries& series : output.series) {
    if (series.every > 0 && step % series.every == 0) dump(step, series);
  }
}

void Recorder::sync() const {
  on_first_rank(ranks_, [&] {
    for (const CsvSeries& series : series_) io::detail::sync_to_disk(series.path());
  });
}

}  // namespace anechoic::app
