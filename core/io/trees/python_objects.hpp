#pragma once

#include "core/io/arrays/npy.hpp"
#include "core/io/trees/pickle.hpp"

/// What the calls in a pickle stand for, told by their names alone.
namespace joinscope {

/// The array, tensor, number or dictionary that Python would make; or else an inert object.
Value inert_call(Value function, Value arguments, const PickleContext& context);

/// What an object is once it has its state. Most are the dictionary of their attributes.
Value with_state(Value object, Value state, Tree& tree);

/// Of an inert object: the name of its class without the module, and the parts it was made from.
std::string_view class_of(Value object, const Tree& tree);
Value arguments_of(Value object, const Tree& tree);
Value state_of(Value object, const Tree& tree);

/// The columns of a pickled DataFrame or Series of pandas, with its index first unless that only
/// counts.
Value data_frame(Value state, Tree& tree);

/// What follows the header of a .npy file. None unless that is a list of a type that is read.
Value parse_npy_list(ByteReader& in, const NpyHeader& header, Tree& tree);

/// Throws Error unless these are whole numbers that are not negative.
std::vector<std::uint64_t> sizes_in(Value tuple, Tree& tree);

}  // namespace joinscope
