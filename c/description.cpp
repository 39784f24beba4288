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
  }

  Layers make(const Execution& execution) const {
    return given_.envelope ? Layers(make_envelope(execution)) : Layers(make_maxwell(execution));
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
    auto& [velocity, density] = options.plasma_conditions;
    velocity = given_.options[ANECHOIC_WINDOW_VELOCITY];
    if (is_set(ANECHOIC_MAX_DENSITY))
      density = {given_.options[ANECHOIC_MIN_DENSITY], given_.options[ANECHOIC_MAX_DENSITY]};
    std::vector<attached::MaxwellBox<Real>> boxes;
    for (const DescribedBox& box : given_.boxes) {
      boxes.push_back({box.cells, vector_of(box, ANECHOIC_EX), vector_of(box, ANECHOIC_BX)});
      if (box.arrays.lower_bound(ANECHOIC_JX) != box.arrays.end())
        boxes.back().current = vector_of(box, ANECHOIC_JX);
      if (boxes.back().current && !options.currents)
        throw std::invalid_argument("arrays of J need the option ANECHOIC_CURRENTS");
    }
    return {setup_, boxes, options, execution};
  }

  attached::Envelope<Real> make_envelope(const Execution& execution) const {
    std::vector<attached::EnvelopeBox<Real>> boxes;
    for (const DescribedBox& box : given_.boxes) {
      attached::EnvelopeBox<Real>& added = boxes.emplace_back();
      added.cells = box.cells;
      for (int n = 0; n < 4; ++n)
        added.levels[n / 2][n % 2] = array_of(box, ANECHOIC_A_EVEN_RE + n);
      if (box.arrays.count(ANECHOIC_CHI) > 0) added.susceptibility = array_of(box, ANECHOIC_CHI);
    }
    return {setup_, boxes, given_.options[ANECHOIC_MAX_SUSCEPTIBILITY], execution};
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

}  // namespace anechoic::c
