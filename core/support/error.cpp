#include "core/support/error.hpp"

#include <new>

#include "core/support/server_address.hpp"

namespace joinscope {

std::string describe(const std::exception& failure) {
  if (dynamic_cast<const std::bad_alloc*>(&failure) != nullptr) {
    return "there is not enough memory for this";
  }
  return with_passwords_hidden(failure.what());
}

}  // namespace joinscope
