import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  toGoOnWith: "Para seguir con «{action}», demuestra que esta cuenta es tuya.",
  cancelled: "Cancelado. No se ha cambiado nada.",
  notDoneYet: "Todavía no se ha hecho. Revísalo y envíalo de nuevo.",
  namedNotDoneYet: "Todavía no se ha hecho. Para terminar, vuelve a pulsar «{action}».",
  logInFirst: "Tu sesión se había cerrado, así que no se hizo. Inicia sesión para retomarlo.",
  stepFirst: "No se hizo, porque antes hace falta esto. Después podrás retomarlo.",
  tooLongToKeep:
    "Antes debes iniciar sesión o completar un paso, y tu texto es demasiado largo para guardarlo mientras tanto. Cópialo y recarga la página.",
  loginLosesText:
    "Tu texto es demasiado largo para guardarlo mientras inicias sesión en otra página.",
  typeItAgain: "Gracias. Ahora escríbela de nuevo, porque no conservamos las contraseñas.",
  onlyTakesForms: "Esa dirección no es una página, así que no se hizo nada.",
  nothingChanged: "No se ha cambiado nada.",
} satisfies Translation<typeof m>;
