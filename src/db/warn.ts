/** Tells the operator of trouble that stops nothing. */
export type Warn = (message: string) => void;
