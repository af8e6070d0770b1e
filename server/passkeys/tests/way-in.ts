import { Authenticator } from "./authenticator.ts";

const key = new Authenticator();

export const ways = [
  {
    name: "a passkey",
    isBothFactors: true,
    add: (user) => key.addTo(user),
    enter: (_app, client) => key.logIn(client),
  },
];
