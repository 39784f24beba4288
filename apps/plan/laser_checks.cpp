#include <anechoic/apps/lasers/injected_fraction.hpp>
#include <anechoic/apps/plan/laser_plan.hpp>
#include <anechoic/apps/support/format.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

constexpr double tolerable_loss = 0.01;

std::string percent(double share) { return text(std::setprecision(3), 100 * share, " %"); }

class LaserCheck {
 public:
  LaserCheck(const Entry& entry, const Settings& settings, Laser& laser)
      : entry_(entry), settings_(settings), grid_(settings.grid), laser_(laser) {
    if (laser.drives_maxwell)
      solvers_.push_back(
          {SolverKind::maxwell,
           settings.maxwell->faces,
           {Dispersion::Of::maxwell, grid_, settings.dt, settings.maxwell->stencil}});
    if (laser.drives_envelope)
      solvers_.push_back(
          {SolverKind::envelope,
           settings.envelope->faces,
           {Dispersion::Of::envelope, grid_, settings.dt, settings.envelope->stencil}});
  }

  void run(bool transit_known) {
    for (const Solver& solver : solvers_) require_a_way_in(solver);
    if (laser_.drives_maxwell && grid_.cylindrical() && grid_.modes < 2)
      entry_.fail("a laser lives in mode 1; set grid.modes = 2");
    if (laser_.drives_envelope && settings_.envelope->stencil.kind() == Stencil::ndfx &&
        (laser_.axis != 0 || laser_.side != low))
      entry_["face"].fail(
          "must be \"x-\" for the envelope's stencil ndfx, which is for light along +x; set "
          "envelope.stencil = \"centred\"");
    if (laser_.placed && laser_.continuous)
      entry_["placed"].fail("cannot hold a wave that never ends; inject it");
    // A run that began in format 1 goes on through the faces, and for the time, that it had.
    if (settings_.format_1.lasers) return;
    for (const Solver& solver : solvers_) check_heading(solver);
    if (!entry_.sound()) return;
    entry_.attempt([&] {
      for (const Solver& solver : solvers_) measure_losses(solver, transit_known);
    });
    warn_of_window();
  }

 private:
  struct Solver {
    SolverKind kind;
    ByFace<Face> faces;
    Dispersion mesh;
  };

  bool tilted() const { return std::abs(laser_.direction[laser_.axis]) < 1; }
  std::string finer_cells() const {
    return text("; use cells of about ", std::setprecision(2), 2 * pi / laser_.frequency / 16,
                " along every axis that the beam moves on");
  }

  void require_a_way_in(const Solver& solver) const {
    if (!laser_.placed && !solver.faces[laser_.axis][laser_.side].absorbs()) {
      entry_["face"].fail("must absorb for a laser to enter; change " + name_of(solver.kind) +
                          ".boundaries, or set placed = true");
    }
    if (solver.mesh.carrier(laser_)) return;
    if (tilted())
      return entry_["angle"].fail("the mesh cannot carry this tilt in [" + name_of(solver.kind) +
                                  "]" + finer_cells());
    entry_.fail("the mesh is too coarse for this laser's wavelength in [" + name_of(solver.kind) +
                "]; refine it, or set the laser's solver");
  }

  void check_heading(const Solver& solver) const {
    const std::optional<MeshWave> wave = solver.mesh.carrier(laser_);
    if (!wave || !tilted()) return;
    const Point k = plus(Point{}, wave->index * laser_.frequency, laser_.direction);
    const Point heading = unit(solver.mesh.group_velocity(laser_.frequency, k));
    const double aside = std::acos(std::min(1.0, dot(heading, laser_.direction))) * 180 / pi;
    const std::string message =
        text("the mesh turns this beam aside by ", std::setprecision(2), aside, " degrees in [",
             name_of(solver.kind), "]", finer_cells());
    if (aside > 3) {
      entry_["angle"].fail(message);
    } else if (aside > 1) {
      entry_["angle"].warn(message);
    }
  }

  double window_starts() const {
    return settings_.window && settings_.window->velocity > 0 ? settings_.window->start : HUGE_VAL;
  }

  void warn_of_loss(double share, const std::string& how) {
    if (share <= tolerable_loss || std::count(told_.begin(), told_.end(), how) > 0) return;
    told_.push_back(how);
    entry_.warn(text(percent(std::min(share, 1.0)), " of its energy ", how));
  }

  void measure_losses(const Solver& solver, bool transit_known) {
    const double end = settings_.time_at(settings_.steps);
    const InjectedFraction fraction =
        injected_fraction(laser_, grid_, solver.faces, std::min(end, window_starts()));
    const ByFace<bool> own_face = laser_.faces;
    for (int axis = 0; axis < 3; ++axis) {
      for (const int side : {low, high})
        laser_.faces[axis][side] = laser_.faces[axis][side] || fraction.faces[axis][side];
    }
    if (!transit_known || laser_.faces != own_face)
      laser_.ends_at = std::max(laser_.ends_at, fraction.ends_at);
    constexpr double ringing = 60;
    laser_.gone_at = std::max(laser_.gone_at, fraction.gone_at + ringing / laser_.frequency);
    if (laser_.continuous) laser_.ends_at = laser_.gone_at = HUGE_VAL;

    warn_of_loss(fraction.outside,
                 laser_.placed
                     ? "lies outside the box; move its focus or peak_time, or enlarge the box"
                     : "passes the box by; widen the box, or move the focus");
    warn_of_loss(fraction.early, "would come in before t = 0; raise peak_time");
    warn_of_loss(fraction.late,
                 end <= window_starts()
                     ? text("is still to come when the run ends; it is in by t = ", laser_.ends_at)
                     : "is still to come when the window starts");
    const double held = share_held(solver);
    warn_of_loss(1 - held, remedy_for_waves(solver));
    const double share =
        std::max(0.0, 1 - fraction.outside - fraction.early - fraction.late) * held;
    if (share < 1 - tolerable_loss && told_.empty())
      warn_of_loss(1 - share, "is lost in all, at the box's rim, before t = 0 and after the end");
    laser_.share_in = std::min(laser_.share_in, share);
  }

  double share_held(const Solver& solver) const {
    // Building the beam is also the test of whether it can be built.
    const auto beam = make_beam(laser_, solver.mesh, solver.faces);
    return laser_.unbounded && !grid_.cylindrical() ? 1 : std::min(1.0, beam->share_held());
  }

  std::string remedy_for_waves(const Solver& solver) const {
    if (!grid_.cylindrical())
      return "is in waves that do not travel on the mesh; refine the mesh, or widen the spot";
    if (solver.kind == SolverKind::envelope)
      return "is not symmetric about the axis, as the envelope is in \"am\"; use \"3d\"";
    return text("is in modes above the grid's ", grid_.modes,
                ", or too fine for its cells; a spot "
                "that goes as exp(ilθ) needs grid.modes = |l| + 2");
  }

  void warn_of_window() const {
    if (laser_.placed || window_starts() >= laser_.ends_at) return;
    entry_.warn(text("injection ends when the window starts at t = ", window_starts(),
                     laser_.continuous ? ", and cuts the wave off; give it an end"
                                       : text(", but the pulse is not in until ", laser_.ends_at,
                                              "; start the window then, or set placed = true")));
  }

  const Entry& entry_;
  const Settings& settings_;
  const Grid& grid_;
  Laser& laser_;
  std::vector<Solver> solvers_;
  std::vector<std::string> told_;
};

}  // namespace

void check_laser(const Entry& entry, const Settings& settings, bool transit_known, Laser& laser) {
  LaserCheck(entry, settings, laser).run(transit_known);
}

}  // namespace anechoic::app
