/** An argument that GraphQL may leave out or set to null, either of which means that it was not given. */
export type OptionalText = string | null | undefined;
