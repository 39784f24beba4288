// TEMPORARY: the whole file.
#pragma once

namespace anechoic::app {

template <class Job>
void rehearse(const Job& /*job*/) {}

template <class Item, class Each, class Ask, class Take>
void in_batches(const Each& each, const Ask& ask, const Take& take) {
  each([&](const Item& item) { take(item, ask(item)); });
}

}  // namespace anechoic::app
