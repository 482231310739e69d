/** Abandons the evaluation of one formula. The message is an explanation for a person. */
export class Undetermined extends Error {}
