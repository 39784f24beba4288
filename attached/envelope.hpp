// Layers for a host's own envelope solver, whose scheme has to be that of envelope/solver.hpp.
//
// The host advances its nodes, and then calls advance(). That writes its ghosts and the nodes on
// its faces, whatever it has put there itself. Lengths are in c/ω0.
#pragma once

#include <anechoic/attached/setup.hpp>
#include <memory>
#include <optional>

namespace anechoic::attached {

/// One of the host's boxes on this rank. Each array holds its cells and one ghost all round.
template <class Real>
struct EnvelopeBox {
  Box cells;  ///< Counted from the grid's first. In 2D and in a cylinder the third axis is ignored.
  /// Real and imaginary parts at even steps, and at odd ones. Step 0 is the one at which the layers
  /// are made. A host that keeps its newest level in place gives that twice.
  std::array<std::array<HostArray<Real>, 2>, 2> levels;
  /// If given, the layers continue its values on the faces in every step.
  std::optional<HostArray<Real>> susceptibility{};
};

/// All calls are collective over Setup::ranks. Within a step none waits for a GPU, unless there are
/// messages or Setup::arrays_on_host.
template <class Real>
class Envelope {
 public:
  /// Tunes the layers and calls start(). `max_susceptibility` bounds χ, for the time step. The
  /// arrays have to stay where they are. Throws std::invalid_argument for a setup that is unsound
  /// or unstable, for boxes that leave a part of a face out, and for arrays without their ghosts.
  Envelope(const Setup& setup, const std::vector<EnvelopeBox<Real>>& boxes,
           double max_susceptibility = 0, const Execution& execution = {});
  Envelope(Envelope&& other) noexcept;
  Envelope& operator=(Envelope&& other) noexcept;
  ~Envelope();

  /// Takes both of the host's levels on the faces, and fills its ghosts. Call it again if you write
  /// the initial envelope after making the layers.
  void start(const Execution& execution = {});
  /// After the host's step, with the χ of that step still in place.
  void advance(const Execution& execution = {});
  /// Between steps, once the host has moved both levels one index down in x. It also writes their
  /// last plane. Throws std::logic_error without Setup::moving.
  void shift(const Execution& execution = {});

  /// This rank's layers between steps, for the host's checkpoint. The first number is their format.
  std::vector<double> save(const Execution& execution = {}) const;
  /// After the host has restored its own levels, each in the arrays that it had. The boxes and
  /// ranks may be others, as for Maxwell::restore(). Throws std::invalid_argument, and changes
  /// nothing, if the values do not fit.
  void restore(const std::vector<double>& saved, const Execution& execution = {});
  /// Between steps, once the host has moved its levels to other boxes or arrays. It throws as the
  /// constructor does, and then changes nothing.
  void set_boxes(const std::vector<EnvelopeBox<Real>>& boxes, const Execution& execution = {});

  /// The layers' profiles, as given or tuned.
  const ByFace<pml::Profile>& profiles() const;
  /// The amplitude that each layer reflects of a paraxial beam, at worst; 0 for other faces.
  ByFace<double> predicted_echo() const;

 private:
  class Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace anechoic::attached
