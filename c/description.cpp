#include <anechoic/c/handle.hpp>
#include <stdexcept>

namespace anechoic::c {
namespace {

template <class Real>
class Maker {
 public:
  explicit Maker(const Description& description) : given_(description), setup_(description.setup) {
    setup_.arrays_on_host = !is_set(ANECHOIC_DEVICE_MEMORY);
    setup_.moving = is_set(ANECHOIC_MOVING);
    setup_.shortest_wavelength = given_.options[ANECHOIC_SHORTEST_WAVELENGTH];
    setup_.longest_wavelength = given_.options[ANECHOIC_LONGEST_WAVELENGTH];
    setup_.min_angle = given_.options[ANECHOIC_MIN_ANGLE];
    setup_.max_angle = given_.options[ANECHOIC_MAX_ANGLE];
    setup_.alpha = given_.options[ANECHOIC_ALPHA];
    if (setup_.moving) setup_.window_velocity = given_.options[ANECHOIC_WINDOW_VELOCITY];
    for (int face = 0; face < 6; ++face) {
      const auto& given = given_.profiles[face / 2][face % 2];
      if (!given) continue;
      setup_.profiles[face / 2][face % 2] = [tables = *given, alpha = setup_.alpha](double depth) {
        return pml::Stretch{tables.sigma(depth).sigma, 1 + tables.stretch(depth).sigma, alpha,
                            true};
      };
    }
  }

  Layers make(const Execution& execution) const {
    return given_.envelope ? Layers(attached::Envelope<Real>(
                                 setup_, envelope_boxes(),
                                 given_.options[ANECHOIC_MAX_SUSCEPTIBILITY], execution))
                           : Layers(make_maxwell(execution));
  }

  void move(Layers& layers, const Execution& execution) const {
    if (given_.envelope) {
      std::get<attached::Envelope<Real>>(layers).set_boxes(envelope_boxes(), execution);
    } else {
      std::get<attached::Maxwell<Real>>(layers).set_boxes(maxwell_boxes(), execution);
    }
  }

 private:
  bool is_set(int option) const { return given_.options[option] != 0; }

  HostArray<Real> array_of(const DescribedBox& box, int field) const {
    constexpr std::array<const char*, ANECHOIC_CHI + 1> names{
        "EX", "EY", "EZ",        "BX",        "BY",       "BZ",       "JX",
        "JY", "JZ", "A_EVEN_RE", "A_EVEN_IM", "A_ODD_RE", "A_ODD_IM", "CHI"};
    const auto found = box.arrays.find(field);
    if (found == box.arrays.end())
      throw std::invalid_argument(std::string("a box lacks the array ANECHOIC_") + names.at(field));
    const DescribedArray& given = found->second;
    HostArray<Real> array{static_cast<Real*>(given.data), given.first, given.extent, given.stride,
                          is_set(ANECHOIC_HALF_INDEX_BELOW) ? HalfIndex::below : HalfIndex::above};
    for (void* plane : given.planes) array.planes.push_back(static_cast<Real*>(plane));
    return array;
  }

  std::array<HostArray<Real>, 3> vector_of(const DescribedBox& box, int first) const {
    return {array_of(box, first), array_of(box, first + 1), array_of(box, first + 2)};
  }

  attached::Maxwell<Real> make_maxwell(const Execution& execution) const {
    attached::MaxwellOptions options = given_.of_maxwell;
    options.currents = is_set(ANECHOIC_CURRENTS);
    options.oblique_exits = is_set(ANECHOIC_OBLIQUE_EXITS);
    if (is_set(ANECHOIC_AXIS_VOLUME))
      options.shape.axis_volume = given_.options[ANECHOIC_AXIS_VOLUME];
    if (is_set(ANECHOIC_MAX_DENSITY)) {
      options.plasma_conditions.density = {given_.options[ANECHOIC_MIN_DENSITY],
                                           given_.options[ANECHOIC_MAX_DENSITY]};
    }
    for (const attached::Laser& laser : given_.lasers)
      options.incident.push_back(attached::incident_laser(setup_, laser));
    return {setup_, maxwell_boxes(), options, execution};
  }

  std::vector<attached::MaxwellBox<Real>> maxwell_boxes() const {
    std::vector<attached::MaxwellBox<Real>> boxes;
    for (const DescribedBox& box : given_.boxes) {
      boxes.push_back({box.cells, vector_of(box, ANECHOIC_EX), vector_of(box, ANECHOIC_BX)});
      if (box.arrays.lower_bound(ANECHOIC_JX) != box.arrays.upper_bound(ANECHOIC_JZ))
        boxes.back().current = vector_of(box, ANECHOIC_JX);
      if (box.arrays.count(ANECHOIC_DENSITY) > 0)
        boxes.back().density = array_of(box, ANECHOIC_DENSITY);
    }
    return boxes;
  }

  std::vector<attached::EnvelopeBox<Real>> envelope_boxes() const {
    std::vector<attached::EnvelopeBox<Real>> boxes;
    for (const DescribedBox& box : given_.boxes) {
      attached::EnvelopeBox<Real>& added = boxes.emplace_back();
      added.cells = box.cells;
      for (int n = 0; n < 4; ++n)
        added.levels[n / 2][n % 2] = array_of(box, ANECHOIC_A_EVEN_RE + n);
      if (box.arrays.count(ANECHOIC_CHI) > 0) added.susceptibility = array_of(box, ANECHOIC_CHI);
    }
    return boxes;
  }

  const Description& given_;
  attached::Setup setup_;
};

}  // namespace

Layers make_layers(const Description& description, const Execution& execution) {
  return description.options[ANECHOIC_SINGLE_PRECISION] != 0
             ? Maker<float>(description).make(execution)
             : Maker<double>(description).make(execution);
}

void move_layers(Layers& layers, const Description& description, const Execution& execution) {
  if (description.options[ANECHOIC_SINGLE_PRECISION] != 0) {
    Maker<float>(description).move(layers, execution);
  } else {
    Maker<double>(description).move(layers, execution);
  }
}

}  // namespace anechoic::c
