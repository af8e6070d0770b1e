import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  yourLoginCode: "Tu código de acceso",
  mailBody: "Escribe este código donde lo pediste. No se lo digas a nadie.",
  mailFootnote: "Funciona una vez, durante {duration}. Si no fuiste tú, ignora este correo.",
  codeIsDead: "Ese código ya no funciona. Pide otro.",
  wrongCode:
    "Ese código es incorrecto. Usa el del correo más reciente. Tras cinco intentos fallidos, pide otro.",
  enterTheCode: "Escribe el código.",
  title: "Entra con un código",
  description: "Te enviaremos un código para iniciar sesión o registrarte.",
  sendCode: "Enviar un código",
  sendCodeInstead: "Prefiero un código",
  emailMeCode: "Prefiero un código por correo",
  enterYourCode: "Escribe tu código",
  sentTo: "Usa el código que enviamos a {email}.",
  code: "Código",
  logIn: "Iniciar sesión",
  getNewCode: "Pedir otro código",
  emailedCode: "Código por correo",
  on: "Sí",
  wayExplained: "Siempre puedes entrar con un código en tu correo.",
  "activity:email-code.requested": "Código de acceso solicitado",
  "login:email-code": "código por correo",
} satisfies Translation<typeof m>;
