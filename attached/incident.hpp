// Fields that enter through a layer. Times are c t, and 0 when the layers are made.
#pragma once

#include <anechoic/attached/setup.hpp>
#include <anechoic/pml/field_formula.hpp>
#include <anechoic/pml/injection.hpp>

namespace anechoic::attached {

/// A field and the face that it enters by. It is in the layers' units, in which B is cB.
struct Incident {
  int axis;
  int side;
  pml::IncidentWave wave;
};

/// A Gaussian pulse that travels along the normal of its face.
struct Laser {
  double wavelength;
  double amplitude;  ///< The peak of E at the focus, in the layers' unit.
  double waist;      ///< Where the field falls to 1/e at the focus; infinite for a plane wave.
  double duration;   ///< c times the FWHM of the intensity.
  double peak_time;  ///< When its peak passes the focus.
  vectors::Point focus;
  vectors::ComplexVector polarization;  ///< Of any length, and across the beam.
  int axis = 0;
  int side = low;
};

/// The laser as the host's mesh carries it. It is injected until three durations after its peak has
/// passed the face. Throws std::invalid_argument for a pulse that has begun to enter at t = 0, that
/// the mesh cannot carry, or that with modes is not along the axis or lacks mode 1.
Incident incident_laser(const Setup& setup, const Laser& laser);

/// Any field, from formulas of E and cB that should solve Maxwell's equations at the face. Apart
/// from exp(−i frequency t), they are near a cubic over a few times `time_scale`. With a
/// `frequency` and a `time_scale` of 0 they are asked in every step, and may be real.
pml::IncidentWave incident_formula(const Grid& grid, pml::VectorFormula e, pml::VectorFormula b,
                                   double frequency = 0, double time_scale = 0,
                                   double until = HUGE_VAL);

}  // namespace anechoic::attached
