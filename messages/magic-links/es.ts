import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  yourLoginLink: "Tu enlace para iniciar sesión",
  mailBody: "Alguien pidió iniciar sesión con esta dirección.",
  logIn: "Iniciar sesión",
  mailButton: "Iniciar sesión",
  mailFootnote:
    "El enlace funciona una vez, durante {duration}. Si no fuiste tú, ignora este correo.",
  linkSent: "Hay un enlace en camino. Funciona durante 10 minutos.",
  title: "Entra por correo",
  description: "Te enviaremos un enlace para iniciar sesión o registrarte.",
  signingUpAs: "Vas a entrar como {email}. Se creará una cuenta nueva.",
  sendLoginLink: "Enviar enlace de acceso",
  getNewLink: "Pedir otro enlace",
  finishLoggingIn: "Termina de iniciar sesión",
  loggingInAs: "Vas a entrar como {email}.",
  emailLink: "Enlace por correo",
  on: "Sí",
  wayExplained: "Siempre puedes entrar con un enlace en tu correo.",
  emailMeLinkInstead: "Prefiero un enlace por correo",
  "activity:magic-link.requested": "Enlace de acceso solicitado",
  "login:magic-link": "enlace por correo",
  useNewestLink:
    "Se pidieron demasiados enlaces. Usa el más reciente de tu correo o inténtalo más tarde.",
} satisfies Translation<typeof m>;
