import { data } from "react-router";

export function loader(): never {
  throw data(null, 404);
}

export const action = loader;

// A route with a component gets the error page, where one without would answer in JSON.
export default function NotFound(): null {
  return null;
}
