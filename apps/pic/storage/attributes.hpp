// The real numbers that a particle carries. Sorting, migration, checkpoints and dumps walk this
// table, so a new attribute is one more line at its end. It starts as 0, and a kernel finds it in
// ParticleArrays::reals, at a constant from slot_of().
#pragma once

#include <anechoic/apps/pic/input/species_settings.hpp>
#include <anechoic/core/units.hpp>
#include <string_view>

namespace anechoic::pic {

struct Attribute {
  std::string_view name;
  bool (*held)(Geometry, const SpeciesSettings&) = nullptr;  ///< Null if all species hold it.
  // For dumps, as openPMD defines them:
  double unit_si = 1;
  std::array<double, 4> unit_dimension{};  ///< The powers of length, mass, time and current.
  double weighting_power = 0;
};

inline bool in_3d(Geometry geometry, const SpeciesSettings& /*species*/) {
  return geometry == Geometry::cartesian_3d;
}
inline bool with_modes(Geometry geometry, const SpeciesSettings& /*species*/) {
  return geometry == Geometry::azimuthal_modes;
}
inline bool if_ionisable(Geometry /*geometry*/, const SpeciesSettings& species) {
  return species.ionisable.has_value();
}

inline bool if_compensated(Geometry /*geometry*/, const SpeciesSettings& species) {
  return species.compensated;
}

/// A checkpoint's rows have this order. Particle explains those up to the azimuth.
inline constexpr Attribute attributes[] = {
    {"weight"},
    {"ux"},
    {"uy"},
    {"uz"},
    {"offset_x"},
    {"offset_y"},
    {"offset_z", in_3d},
    {"cos_azimuth", with_modes},
    {"sin_azimuth", with_modes},
    {"charge", if_ionisable, Units::elementary_charge, {0, 0, 1, 1}, 1},
    {"ux_remainder", if_compensated},
    {"uy_remainder", if_compensated},
    {"uz_remainder", if_compensated},
};
inline constexpr int attribute_count = std::size(attributes);

/// An attribute's place in the table. An unknown name does not compile.
constexpr int slot_of(std::string_view name) {
  int slot = 0;
  while (attributes[slot].name != name) ++slot;
  return slot;
}

inline constexpr int momentum_slot = slot_of("ux");
inline constexpr int offset_slot = slot_of("offset_x");
inline constexpr int azimuth_slot = slot_of("cos_azimuth");
inline constexpr int charge_slot = slot_of("charge");
/// What rounding has taken from the momentum, and the next push gives back.
inline constexpr int remainder_slot = slot_of("ux_remainder");
/// Particle::extra holds the attributes from here on. A dump has them under their own names, apart
/// from the remainders.
inline constexpr int first_extra_slot = azimuth_slot + 2;

/// The attributes that a species holds.
inline std::vector<int> slots_held(Geometry geometry, const SpeciesSettings& species) {
  std::vector<int> slots;
  for (int slot = 0; slot < attribute_count; ++slot) {
    if (!attributes[slot].held || attributes[slot].held(geometry, species)) slots.push_back(slot);
  }
  return slots;
}

}  // namespace anechoic::pic
