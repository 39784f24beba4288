#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/exposure.hpp>

namespace anechoic::pml {

Echo plane_echo(const Layer& layer, std::vector<Wave> waves) {
  std::vector<std::vector<detail::Channel>> channels(waves.size());
  for (std::size_t n = 0; n < waves.size(); ++n)
    channels[n] = plane_exposure(layer, {{waves[n]}}).channels;
  return detail::echo_of(layer.cells, std::move(channels));
}

}  // namespace anechoic::pml
