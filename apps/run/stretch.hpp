#pragma once

#include <anechoic/apps/output/probes.hpp>

namespace anechoic::app {

/// Takes the models `count` steps on from `step`, with the probes of each step reached. It waits
/// for the device once, at the end. Collective.
inline void run_stretch(const Models& models, Probes& probes, std::int64_t step,
                        std::int64_t count) {
  for (const std::int64_t end = step + count; step < end;) {
    const std::int64_t steps = probes.steps_to_next(step, end - step);
    for (const auto& model : models) model->advance(steps);
    step += steps;
    probes.gather(step);
  }
  probes.fetch();
}

}  // namespace anechoic::app
