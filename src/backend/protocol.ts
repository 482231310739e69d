/** Each request ends with a line that echoes this and a serial number. */
export const END_OF_REQUEST = "end of request";

/** After this argument, the embedded backend takes the flags of z3's own program. */
export const AS_Z3 = "as-z3";
