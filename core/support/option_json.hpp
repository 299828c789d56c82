#pragma once

#include <nlohmann/json.hpp>

#include "core/support/error.hpp"
#include "core/support/option.hpp"

namespace joinscope {

template <class Json = nlohmann::json, class Owner>
Json options_to_json(const Owner& owner) {
  Json object;
  for (const Option<Owner>& option : options_of<Owner>()) {
    std::visit([&](const auto& value) { object[std::string(option.key)] = value; },
               option.get(owner));
  }
  return object;
}

/// `owner` with the options that `object` has. Throws Error for a value that one cannot take.
template <class Owner, class Json>
Owner options_from_json(const Json& object, Owner owner = {}) {
  if (!object.is_object()) throw Error("settings must be an object");
  OptionChanges changes;
  for (const Option<Owner>& option : options_of<Owner>()) {
    const auto found = object.find(std::string(option.key));
    if (found == object.end()) continue;
    OptionValue value = found->is_string() ? found->template get<std::string>() : found->dump();
    if (found->is_boolean()) value = found->template get<bool>();
    if (found->is_number()) value = found->template get<double>();
    if (found->is_number_unsigned()) value = found->template get<std::uint64_t>();
    changes.emplace(option.key, std::move(value));
  }
  try {
    return with_changes(owner, changes);
  } catch (const UsageError& wrong) {
    throw Error(wrong.what());  // a file's fault, and not one of usage
  }
}

}  // namespace joinscope
