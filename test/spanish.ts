import { afterAll, beforeAll } from "vitest";
import { library } from "#server/platform/i18n/language.ts";

const SPANISH = {
  account: { movedSubject: "Tu correo ha cambiado", undoneSubject: "Se deshicieron los cambios" },
  auth: {
    linkLasts: "El enlace funciona una vez, durante {duration}.",
    logInToContinue: "Inicia sesión para continuar.",
    notWhileImpersonating: "Solo el usuario puede hacer esto.",
    passwordChangedSubject: "Tu contraseña ha cambiado",
    resetYourPassword: "Restablece tu contraseña",
    thisWasNotMe: "No fui yo",
    wrongCredentials: "El correo o la contraseña no son correctos.",
  },
};

/** Gives a test file these few messages as `es`, whether or not the app has Spanish. */
export function addTestSpanish(): void {
  const own = library.translations.es;
  beforeAll(() => void (library.translations.es = SPANISH));
  afterAll(() => void (library.translations.es = own));
}
