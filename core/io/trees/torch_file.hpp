#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/io/bytes/zip.hpp"
#include "core/io/trees/pickle.hpp"

/// What torch.save writes: a pickle, whose tensors name bytes that lie beside it.
namespace joinscope {

/// The name of the pickle among the members of a zip archive; empty if it is not torch's.
std::string torch_pickle_in(std::span<const std::string> members);
Value parse_torch_archive(ZipReader& archive, PickleContext context);

/// The form before torch 1.6, which is also that of a tensor inside a plain pickle.
bool looks_like_torch_stream(std::string_view head);
Value parse_torch_stream(Slice rest, PickleContext context);

/// What one of torch's functions would make, if it is one that is known.
std::optional<Value> torch_call(std::string_view name, Value arguments,
                                const PickleContext& context);

}  // namespace joinscope
