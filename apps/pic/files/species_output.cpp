#include <algorithm>
#include <anechoic/apps/pic/files/species_output.hpp>
#include <anechoic/apps/pic/kernels/random.hpp>
#include <anechoic/apps/pic/storage/selection.hpp>

namespace anechoic::pic {
namespace {

io::Node describe_record(const io::Node& node, std::vector<double> dimension,
                         double weighting_power, double time_offset = 0,
                         std::uint32_t macro_weighted = 0) {
  dimension.resize(7);
  node.set("unitDimension", dimension);
  node.set("timeOffset", time_offset);
  node.set("weightingPower", weighting_power);
  node.set("macroWeighted", macro_weighted);
  return node;
}

std::vector<int> extra_slots(const Grid& grid, SpeciesSettings settings) {
  settings.compensated = false;
  const std::vector<int> all = slots_held(grid.geometry, settings);
  return {std::lower_bound(all.begin(), all.end(), first_extra_slot), all.end()};
}

/// The real particles that a weight of 1 stands for.
double real_particles_of(const Context& context) {
  return volume_of_weight(context.grid) * real_particles_per_unit(context.grid, context.units);
}

class SpeciesWriter {
 public:
  SpeciesWriter(const io::Node& particles, const SpeciesSettings& settings,
                const ParticleSource& all, const Context& context, io::Convention convention)
      : settings_(settings),
        context_(context),
        grid_(context.domain.grid()),
        positions_(context.domain, context.step().window_offset),
        convention_(convention),
        axes_(context.grid.position_axes()),
        species_(particles.add_group(settings.name)),
        global_(
            [this, all](const Visitor& visitor) {
              all([&](const auto& some) { visitor(chosen(some)); });
            },
            context.ranks) {}

  void write() {
    add_records();
    global_.for_each_slab([&](std::uint64_t first, const std::vector<Particle>& slab) {
      for (const auto& [dataset, value] : columns_) {
        std::vector<double> values(slab.size());
        std::transform(slab.begin(), slab.end(), values.begin(), value);
        dataset.write({first}, {slab.size()}, values);
      }
      for (const Particle& p : slab) {
        for (int axis = 0; axis < axes_; ++axis) {
          lowest_[axis] = std::min(lowest_[axis], positions_.position(p, axis));
          highest_[axis] = std::max(highest_[axis], positions_.position(p, axis));
        }
      }
    });
    write_patches();
  }

 private:
  using Value = std::function<double(Particle)>;

  /// The particles to dump. The stride goes by a hash of the id, which keeps the same particles in
  /// every dump and knows no lattice.
  std::vector<Particle> chosen(std::vector<Particle> particles) const {
    const auto left_out = [&](const Particle& p) {
      return scrambled(p.id) % settings_.dump_stride != 0;
    };
    particles.erase(std::remove_if(particles.begin(), particles.end(), left_out), particles.end());
    return selected(particles, positions_, settings_.dump_filter);
  }

  /// The meshes of modes always name our x as z.
  const char* label(int axis) const {
    return io::cartesian_label(grid_.cylindrical() ? io::Convention::si : convention_, axis);
  }

  io::Node add_column(const io::Node& parent, const std::string& name, double unit,
                      const Value& value, bool whole = false) {
    io::Node dataset = parent.add_dataset(name, {global_.total()}, {false, false, whole});
    dataset.set("unitSI", unit);
    columns_.emplace_back(dataset, value);
    return dataset;
  }

  io::Node add_constant(const io::Node& parent, const std::string& name, double value,
                        double unit) const {
    io::Node group = parent.add_group(name);
    group.set("value", value);
    group.set("shape", io::Extents{global_.total()});
    group.set("unitSI", unit);
    return group;
  }

  void add_records() {
    const Units& units = context_.units;
    if (grid_.cylindrical()) species_.set("anechoicAlongZ", std::uint32_t{1});
    const io::Node position = describe_record(species_.add_group("position"), {1}, 0);
    const io::Node offset = describe_record(species_.add_group("positionOffset"), {1}, 0);
    const io::Node momentum =
        describe_record(species_.add_group("momentum"), {1, 1, -1}, 1,
                        -context_.dt / 2 * (convention_ == io::Convention::si ? units.time() : 1));
    for (int axis = 0; axis < 3; ++axis) {
      add_column(momentum, label(axis), Units::electron_mass * Units::light_speed,
                 [this, axis](const Particle& p) { return settings_.mass * p.momentum(axis); });
      if (axis >= axes_) continue;
      add_column(position, label(axis), units.length(), [this, axis](const Particle& p) {
        return positions_.position(p, axis) - positions_.origin[axis];
      });
      add_constant(offset, label(axis), positions_.origin[axis], units.length());
    }
    const double real_particles = real_particles_of(context_) * settings_.dump_stride;
    describe_record(add_column(species_, "weighting", 1,
                               [=](const Particle& p) { return real_particles * p.weight; }),
                    {axes_ - 3.0}, 1, 0, 1);
    describe_record(
        add_column(
            species_, "id", 1, [](const Particle& p) { return static_cast<double>(p.id); }, true),
        {}, 0);
    for (const int slot : extra_slots(grid_, settings_)) {
      const auto& [name, held, unit, dimension, power] = attributes[slot];
      describe_record(
          add_column(species_, std::string(name), unit, [slot](Particle p) { return p[slot]; }),
          {dimension.begin(), dimension.end()}, power);
    }
    if (!settings_.ionisable)
      describe_record(add_constant(species_, "charge", settings_.charge, Units::elementary_charge),
                      {0, 0, 1, 1}, 1);
    describe_record(add_constant(species_, "mass", settings_.mass, Units::electron_mass), {0, 1},
                    1);
  }

  void write_patches() const {
    const io::Node patches = species_.add_group("particlePatches");
    const auto add = [&](const io::Node& parent, const char* name, double value, bool whole) {
      io::Node dataset = parent.add_dataset(name, {std::uint64_t{1} * context_.ranks.size()},
                                            {false, false, whole});
      dataset.write({std::uint64_t{1} * context_.ranks.rank()}, {1}, {value});
      dataset.set("unitSI", whole ? 1 : context_.units.length());
      return dataset;
    };
    describe_record(add(patches, "numParticles", static_cast<double>(global_.count()), true), {},
                    0);
    describe_record(add(patches, "numParticlesOffset", static_cast<double>(global_.first()), true),
                    {}, 0);
    const io::Node offset = describe_record(patches.add_group("offset"), {1}, 0);
    const io::Node extent = describe_record(patches.add_group("extent"), {1}, 0);
    for (int axis = 0; axis < axes_; ++axis) {
      // A patch does not include its upper end.
      const double room = 1e-6 * grid_.cell_size[std::min(axis, grid_.dimensions() - 1)];
      const bool any = global_.count() > 0;
      add(offset, label(axis), any ? lowest_[axis] - room : 0, false);
      add(extent, label(axis), any ? highest_[axis] - lowest_[axis] + 2 * room : 0, false);
    }
  }

  const SpeciesSettings& settings_;
  const Context& context_;
  const Grid& grid_;
  PositionMap positions_;
  io::Convention convention_;
  int axes_;
  io::Node species_;
  GlobalOffsets global_;
  std::vector<std::pair<io::Node, Value>> columns_;
  std::array<double, 3> lowest_{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, 3> highest_{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
};

}  // namespace

void writing_species(const std::string& name, const std::function<void()>& job) {
  try {
    job();
  } catch (const std::runtime_error& error) {
    throw std::runtime_error(error.what() + (", at the species " + name));
  }
}

void write_species(const io::Node& particles, const SpeciesSettings& settings,
                   const ParticleSource& all, const Context& context, io::Convention convention) {
  writing_species(settings.name,
                  [&] { SpeciesWriter(particles, settings, all, context, convention).write(); });
}

std::map<std::string, std::vector<double>> columns_of(const SpeciesSettings& settings,
                                                      const ParticleSource& all,
                                                      const Context& context) {
  const PositionMap positions(context.domain, context.step().window_offset);
  const double real_particles = real_particles_of(context);
  std::map<std::string, std::vector<double>> columns;
  const Grid& grid = context.domain.grid();
  std::map<std::string, std::function<double(Particle)>> wanted{
      {"weight", [&](const Particle& p) { return real_particles * p.weight; }},
      {"charge", [&](const Particle& /*p*/) { return settings.charge; }},
      {"mass", [&](const Particle& /*p*/) { return settings.mass; }},
      {"id", [](const Particle& p) { return static_cast<double>(p.id); }}};
  for (const int slot : extra_slots(grid, settings))
    wanted[std::string(attributes[slot].name)] = [slot](Particle p) { return p[slot]; };
  for (int axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    wanted["u" + name] = [axis](const Particle& p) { return p.momentum(axis); };
    if (axis < context.grid.position_axes())
      wanted[name] = [&, axis](const Particle& p) { return positions.position(p, axis); };
  }
  const auto take = [&](const std::vector<Particle>& some) {
    const std::vector<Particle> inside = selected(some, positions);
    for (const auto& [name, value] : wanted)
      std::transform(inside.begin(), inside.end(), std::back_inserter(columns[name]), value);
  };
  take({});  // A rank without particles has every column too.
  all(take);
  return columns;
}

}  // namespace anechoic::pic
