/** Each request ends with a line that echoes this and a serial number. */
export const END_OF_REQUEST = "end of request";
