import type { Translation } from "../words.ts";
import type { m } from "./en.ts";

// Model-written.
export default {
  tripExpired:
    "Ese inicio de sesión ha caducado, empezó en otro navegador o necesita cookies que este bloquea. Empieza de nuevo.",
  cancelledAt: "El inicio de sesión se canceló en {provider}.",
  providerFailed: "{provider} no dio una respuesta válida. Vuelve a intentarlo.",
  noVerifiedEmail: "{provider} no tiene ningún correo tuyo verificado. Verifica uno allí primero.",
  notLinked:
    "Esa dirección ya tiene una cuenta. Entra de otra forma y conecta {provider} en tus ajustes.",
  alreadyLinked: "Esa cuenta de {provider}, o la tuya aquí, ya está conectada.",
  connectedNotice: "Se conectó una cuenta de {name}.",
  noSuchConnection: "Esa conexión no existe.",
  disconnectedNotice: "Se desconectó tu cuenta de {name}.",
  isConnected: "Se conectó {linked}.",
  didNotWork: "No ha funcionado",
  tryAgainSoon: "Vuelve a intentarlo enseguida.",
  continue: "Continuar",
  goBack: "Volver",
  finishSigningUp: "Completa el registro",
  createAccount: "Crear cuenta",
  goToProvider: "Ir al proveedor",
  continueWith: "Continuar con {name}",
  accountDisconnected: "La cuenta está desconectada.",
  connectedAccounts: "Cuentas conectadas",
  description: "Entra con una cuenta que tengas en otro sitio.",
  securityDetails: "Entra con una cuenta que tengas en otro sitio.",
  noProviderSetUp: "No hay ningún proveedor configurado.",
  connected: "Conectada",
  disconnectNamed: "Desconectar {name}",
  disconnect: "Desconectar",
  connectNamed: "Conectar {name}",
  connect: "Conectar",
  loggingIn: "Iniciando sesión",
  backToLogin: "Volver al inicio de sesión",
  notConnected: "Sin conectar",
  manageConnectedAccounts: "Gestionar las cuentas conectadas",
  manage: "Gestionar",
  "activity:provider.connected": "Proveedor conectado",
  "activity:provider.disconnected": "Proveedor desconectado",
  noSuchProvider: "Ese proveedor no existe.",
  confirmAddress: "Confirma tu dirección",
  confirmAddressButton: "Confirma tu dirección",
  proofBody:
    "Alguien se está registrando con esta dirección a través de {provider}. Si eres tú, abre este enlace en el mismo navegador.",
  proofFootnote:
    "El enlace funciona una vez, durante {duration}. Si no fuiste tú, ignora este correo.",
  checkYourInbox: "Revisa tu correo",
  openLinkHere: "Enviamos un enlace a {email}. Ábrelo en este navegador para terminar.",
  loginWith: "Acceso con {name}",
  "area:oauth": "Cuentas conectadas",
} satisfies Translation<typeof m>;
