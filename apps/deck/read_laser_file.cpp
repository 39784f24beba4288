#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/lasers/lasy.hpp>

namespace anechoic::app {
namespace {

// A restart compares the file's contents and not its path, so the file may move.
void record_contents(const Entry& entry, const LasyFile& file) {
  double size = 0;
  std::uint32_t hash = 0;
  for (const Complex& value : file.values) {
    size += std::abs(value.real()) + 2 * std::abs(value.imag());
    hash = hash * 31 + (value.real() > 0 ? 1 : 0) + (value.imag() > 0 ? 2 : 0) +
           (std::abs(value.real()) > std::abs(value.imag()) ? 4 : 0);
  }
  entry["file"].record(size);
  const Entry contents = entry.recorded_under("contents");
  const auto record = [&](const std::string& name, const std::vector<double>& values) {
    for (std::size_t n = 0; n < values.size(); ++n) {
      const Entry key = contents.recorded_under(name);
      (values.size() > 1 ? key.recorded_under(std::to_string(n)) : key).record(values[n]);
    }
  };
  const auto& [p, q] = file.polarization;
  record("frequency", {file.frequency});
  record("polarization", {p.real(), p.imag(), q.real(), q.imag()});
  record("phases", {1.0 * hash});
  record("holds_potential", {file.holds_potential ? 1.0 : 0.0});
  for (const auto& [name, axis] : {std::pair("t", &file.t), {"x", &file.x}, {"y", &file.y}})
    record(name, {axis->first, axis->last()});
}

}  // namespace

void read_laser_file(const Entry& entry, const Units& units,
                     const std::filesystem::path& deck_folder, GivenLaser& laser) {
  for (const char* key : {"a0", "energy", "frequency", "waist", "duration", "phase", "polarization",
                          "profile", "spot", "spot_order", "pulse", "pulse_order", "ramp", "gdd"}) {
    if (entry[key]) entry[key].fail("comes from the file; remove it");
  }
  const Entry name = entry["file"];
  const std::string mesh = entry["mesh"] ? entry["mesh"].string() : "";
  name.attempt([&] {
    const auto file = std::make_shared<LasyFile>(deck_folder / name.string(), mesh, units);
    record_contents(entry, *file);
    laser.frequency = file->frequency;
    const auto& [p, q] = file->polarization;
    const double length = std::sqrt(std::norm(p) + std::norm(q));
    if (!(length > 0)) return name.fail("has no polarization");
    laser.polarization =
        plus(plus(ComplexVector{}, p / length, laser.across[0]), q / length, laser.across[1]);
    laser.amplitude = length;
    laser.file = file;
  });
}

}  // namespace anechoic::app
